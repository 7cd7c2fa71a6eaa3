import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { cleanup, render } from 'ink-testing-library';
import { createElement } from 'react';
import stringWidth from 'string-width';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { App } from '../../src/tui/app.js';
import { KeyHandler } from '../../src/tui/key-handler.js';
import { DOUBLER, FACTORIAL, FOREVER, LIST, controllerOf, sample } from '../debug/support.js';

afterEach(cleanup);

const [UP, DOWN, LEFT, BACK_TAB] = ['A', 'B', 'D', 'Z'].map((letter) => `\x1b[${letter}`);
const ESCAPE = '\x1b';
const STYLE = new RegExp(`${ESCAPE}\\[\\d+m`, 'g');

function open(source, options = {}, { colour = false, ...size } = {}) {
  const bench = new KeyHandler(controllerOf(source, options));
  bench.onQuit = vi.fn();
  const app = (room) => createElement(App, { bench, size: { columns: 80, rows: 24, ...room }, colour });
  const { stdin, lastFrame, rerender } = render(app(size));
  const screen = () => lastFrame().replace(STYLE, '');
  async function type(...pieces) {
    for (const piece of pieces) {
      await setImmediate();
      stdin.write(piece);
      do await setImmediate();
      while (bench.controller.running);
    }
    await setImmediate();
    return screen();
  }
  return { bench, screen, type, stdin, lastFrame, resize: (room) => rerender(app(room)) };
}

describe('the first screen', () => {
  it('shows every pane and the hints at 80×24', () => {
    const rows = open(LIST).screen().split('\n');
    expect(rows).toHaveLength(24);
    for (const title of ['Code', 'Registers', 'Frames', 'Heap', 'Console', 'Collector'])
      expect(rows.join()).toContain(` ${title} `);
    expect(rows[2]).toContain('1 ▶ main: addi sp, sp, -16');
    expect(rows[23]).toBe(' s step  n over  f finish  c continue  r back  b break  Tab pane  ? help  q quit');
  });

  it('keeps the line that made an object in view where the name of its file does not fit', async () => {
    expect(await open(FOREVER).type(':goto 1000000\r')).toMatch(/#999999 ordinary +8 B live +:1 /);
  });

  it('shows more in a larger terminal', () => {
    expect(open(LIST).screen()).not.toContain('held:');
    expect(open(LIST, {}, { columns: 100, rows: 50 }).screen()).toContain('held:');
  });
});

describe('keys', () => {
  it('step, say what happened, and mark only the last changes', async () => {
    const { type } = open(LIST);
    expect(await type('s')).toMatch(/\*sp +frame → \$1\[-16\] key 0 colour 1[^]*pushed a frame with key 0/);
    const screen = await type('s');
    expect(screen).toMatch(/ sp +frame[^]*\*t0 +ordinary → #1\[0\][^]*made #1: ordinary object of 64 bytes/);
    expect(await type('r')).toMatch(/instruction 1 of 2/);
  });

  it('all count when they come at once', async () => {
    expect(await open(LIST).type('sssssr')).toContain('instruction 4 of 5');
  });

  it('set a breakpoint on the chosen line, and take it away', async () => {
    const { type } = open(FACTORIAL);
    expect(await type(...Array(8).fill(DOWN), 'b', 'c')).toMatch(/● 9 ▶/);
    expect(await type('c', 'R')).toContain('instruction 6 of');
    expect(await type('b', 'f')).toContain('program.s:5 in main');
  });

  it('switch to disassembly', async () => {
    expect(await open(FACTORIAL).type('d')).toMatch(/main:.*\n +10000 ▶ addi sp, sp, -16[^]*auipc ra/);
  });

  it('follow pointers, come back, show raw words and ask why', async () => {
    const { type } = open(LIST);
    expect(await type(':goto 20\r', BACK_TAB, '\r', DOWN, '\r')).toContain('Inspect #15 → #10');
    expect(await type('x')).toContain('size[29:2]=8');
    expect(await type('x', 'w')).toMatch(/#10 is kept alive by\n +← 4\(#15\)\n +← register/);
    expect(await type('W')).toContain('watch 1 on 0(#10)');
    expect(await type(LEFT)).toMatch(/Inspect #15 ━[^]*▸\+4 +ordinary → #10\[0\]/);
    expect(await type('G', ':goto 3\r')).toContain('#15 is not made yet');
  });

  it('go from a fault to the pop with one key', async () => {
    const { type } = open(sample('keys-dangling.s'));
    expect(await type('c')).toMatch(
      /s2 +frame ✖ DANGLING[^]*✖ dangling-reference[^]*popped +program.s:\d+ in third/,
    );
    expect(await type('e')).toContain('call stack');
    expect(await type('o')).toMatch(/▶ +addi sp, sp, 16 # the pop/);
  });

  it('step the sweep, with both keys in view', async () => {
    const screen = await open(sample('keys-sweep.s'), { keyBits: 3 }).type(':b full\r', 'c', 'ggg');
    expect(screen).toMatch(/third +key 1 old 3[^]*pop counter 7 of 7[^]*key 3 → 1, both valid/);
  });

  it('interrupt a run', async () => {
    const { stdin, screen, type } = open(FOREVER);
    await type();
    stdin.write('c');
    await vi.waitFor(() => expect(screen()).toMatch(/running[^]*Esc interrupt/), 20_000);
    expect(await type('\x03')).toMatch(/paused[^]*interrupted/);
  });
});

describe('the prompt', () => {
  it('completes and remembers', async () => {
    const { type } = open(LIST);
    expect(await type(':br', '\t', 'bu', '\t')).toMatch(/:break buil *\n build {2}built/);
    expect(await type('t if s1 == 0\r')).toContain('breakpoint 1 at program.s:11 if s1 == 0');
    expect(await type(':p 1\r', ':', UP, UP)).toContain(':break built if s1 == 0');
    expect(await type(DOWN, '\x7f', 'nope\r')).toContain("there is no register or label 'nope'");
  });

  it('opens for input when the program reads, and the run goes on', async () => {
    const { type } = open(DOUBLER, { interactive: true });
    expect(await type('c')).toContain(' input:');
    expect(await type('21\r')).toMatch(/Console.*\n 42 /);
    expect(await type('\x04')).toContain('exited with 0');
  });
});

describe('hostile text and sizes', () => {
  const HOSTILE = `.data\ntext: .string "\\033[2J\\033]0;x\\007漢字é\\u{301}👩‍💻\\r\\tend\\n"
.text\nmain: la a0, text # ${'漢字'.repeat(40)} \x1b[31m\u202e\u200b\nli a7, 4\necall\nnop\nnop`.replace(
    '\\u{301}',
    '\u0301',
  );

  it('keeps borders in line, and escape sequences as text', async () => {
    const { type, bench, lastFrame } = open(HOSTILE, {}, { columns: 100, rows: 32 });
    bench.controller.session.machine.sourceMap.program.staticObjects[0].name = '\x1b[5m名前';
    const screen = await type('ssss');
    expect(screen).toContain('\\x1b[2J\\x1b]0;x\\x07漢字');
    expect(screen).toContain('\\x1b[5m名前');
    expect(screen).not.toMatch(/\p{Cc}(?<!\n)|\u202e/u);
    expect(lastFrame()).not.toMatch(/\[3\dm(?<!\\x1b\[3\dm)/);
    for (const row of screen.split('\n').slice(1, -2)) expect(stringWidth(row), row).toBe(100);
  });

  it('uses colour when it may', () => {
    expect(open(LIST, {}, { colour: true }).lastFrame()).toContain(`${ESCAPE}[33m`);
  });

  it.each([
    ['objects', DOUBLER, { input: '9\n', keyBits: 3 }],
    ['a fault', sample('keys-dangling.s'), {}],
    ['wide text', HOSTILE, {}],
    ['the flat machine', FACTORIAL, { flat: true }],
  ])('fits any size, whatever is pressed, with %s', async (_, source, options) => {
    const { type, resize, bench } = open(source, options);
    const key = fc.constantFrom(
      ...'sssnfcrRbgGomexdwW?\t\t\r\r',
      UP,
      DOWN,
      LEFT,
      BACK_TAB,
      '\x1b[F',
      ':p sp\r',
    );
    const size = fc.record({
      columns: fc.integer({ min: 1, max: 100 }),
      rows: fc.integer({ min: 1, max: 40 }),
    });
    const usual = fc.constantFrom(
      { columns: 80, rows: 24 },
      { columns: 64, rows: 17 },
      { columns: 100, rows: 30 },
    );
    const property = fc.asyncProperty(key, fc.oneof(size, usual), async (pressed, room) => {
      resize(room);
      const rows = (await type(pressed)).split('\n');
      expect(bench.onQuit).not.toHaveBeenCalled();
      expect(rows).toHaveLength(room.rows);
      for (const row of rows) expect(stringWidth(row), row).toBeLessThanOrEqual(room.columns);
      if (room.columns >= 16) expect(rows.at(-1)).toContain('q quit');
    });
    await fc.assert(property, { seed: 5, numRuns: 50, endOnFailure: true });
  });
});
