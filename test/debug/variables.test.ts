import { readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { render } from 'ink-testing-library';
import { createElement } from 'react';
import { describe, expect, it } from 'vitest';
import { runCommand } from '../../src/debug/prompt/commands.js';
import { Controller } from '../../src/debug/controller.js';
import { replyText } from '../../src/debug/debugger.js';
import { ElfFile } from '../../src/load/elf/elf-file.js';
import { readElf } from '../../src/load/elf/read-elf.js';
import { InputError } from '../../src/text/input-error.js';
import { App } from '../../src/tui/app.js';
import { KeyHandler } from '../../src/tui/key-handler.js';
import { lacksCompiler, load, workshop } from '../c/support.js';

const { compile } = workshop();
const built = new Map();

function build(...flags) {
  if (!built.has(String(flags))) built.set(String(flags), compile('test/debug/variables.c', ...flags));
  return built.get(String(flags));
}

/** `run` gives the answer to the last of its commands. */
function debugging(flags, program = load(build(...flags)), settings = {}) {
  const controller = new Controller(program, {
    ...settings,
    heap: '1m',
    flat: flags.includes('--flat'),
    maxSteps: 100_000,
  });
  async function run(...commands) {
    let answer = '';
    for (const command of commands) answer = replyText(controller, await runCommand(controller, command));
    return answer;
  }
  const print = async (text) => (await run(`print ${text}`)).slice(text.length + 3);
  return { controller, run, print };
}

describe.skipIf(lacksCompiler).each([[['-O0']], [['-O2']], [['-O0', '--flat']], [['-O2', '--flat']]])(
  'C variables with %j',
  (flags) => {
    it('are shown by their types', async () => {
      const { run, print } = debugging(flags);
      await run('until 66');
      const expected = {
        grid: '{{1, 2}, {3, -4}}',
        'grid[1][s1 - 76] * 2': '-8',
        text: '"hi\\n"',
        'text[2]': "10 '\\n'",
        tenth: '0.1',
        done: 'true',
        colour: 'RED',
        tight: "{tag = 116 't', number = 305419896}",
        calls: '9',
        own: '<thread-local, or optimised out>',
        huge: '18446744073709551615  0xffffffffffffffff',
        'head->bits': '-3',
        'head->more': '4000  0xfa0',
        octets: '{0, 1, 200}',
        loud: expect.stringMatching(/^"\\x1b\[1m"( 0x\w+)?$/),
        'colour == RED && colour < GREEN && done == true': '1',
        "text[2] == '\\n' && *loud == '\\x1b' && text[3] == '\\0' && '\\'' == 39": '1',
        'tenth == 0.1f && tenth != 0.1': '1',
        'mask > 5 && mask == 4000000000 && mask == 0xee6b2800 && mask < -1 && mask > -1.5': '1',
        'mask / 2': '2000000000  0x77359400',
        'mask >> 28': '14  0xe',
        '~mask + 2 * mask': '3999999999  0xee6b27ff',
        '-8 >> mask % 3': '-4',
        'head->more > -1': '1',
        'ratio > 1.25 && ratio < 2': '1',
        '*&s1': '77  0x4d',
        '*head->next->next':
          '{value = 1, next = NULL, name = "a\\x1b", bits = -3, more = 4000, half = -2, bytes = {254, 255}}',
        '(*head).next[0].value': '2',
        'head->next->next->next == NULL': '1',
        'head->next->next->next->value': '<behind a null pointer>',
      };
      for (const [text, value] of Object.entries(expected))
        expect([text, await print(text)]).toEqual([text, value]);
    });

    it('include parameters, wherever they were passed', async () => {
      const { run } = debugging(flags);
      expect(await run('until many', 'locals')).toMatch(
        /^a = 1\n[^]*f = 6\nlarge = {words = {1, 2, 3, 4, 5}}\nwide = -1099511627776\ntenth = "ten"/,
      );
    });

    it("are those of each call in a breakpoint's condition", async () => {
      const { run, print } = debugging(flags);
      await run('break push if value == 3', 'continue');
      expect([await print('value'), await print('head->value')]).toEqual(['3', '2']);
      expect(await run('break inlined', 'continue')).toContain('reached breakpoint 2');
    });

    it('can be watched', async () => {
      const { run } = debugging(flags);
      expect(await run('watch ratio', 'continue')).toContain('watch 1 on ratio changed from 1.5 to 2.5');
      expect(await run('goto 0', 'until 66', 'watch s1', 'continue', 'continue')).toContain('from 77 to 88');
    });
  },
);

describe.skipIf(lacksCompiler)('C variables', () => {
  it('hide a register only where they are in scope', async () => {
    const { run, print } = debugging(['-O0']);
    await run('until 66');
    expect(await print('s1')).toBe('77  0x4d');
    expect(await print('$s1')).not.toContain('77  0x4d');
    // libm has constants with the names of registers.
    await run('until many');
    for (const name of ['s1', 'a1', 't1']) expect(await print(name)).toBe(await print(`$${name}`));
  });

  it("are the caller's inside the library, and tell dead pointers from live ones", async () => {
    const { run, print } = debugging(['-O0']);
    expect(await run('continue')).toContain('use-after-free');
    expect(await run('locals')).toMatch(/s1 = 88\n[^]*gone = ✖ DANGLING/);
    expect(await print('head')).toContain('✖ FREED');
    expect(await print('*head')).toBe('<behind a freed pointer>');
    expect(await print('grid[9999][0]')).toBe('<outside its object>');
    expect(await run('origin gone')).toContain('pops the frame of escape');
  });

  it('are listed for any frame, and name its words', async () => {
    const { run, print } = debugging(['-O0']);
    await run('until 40');
    expect([await print('row[2]'), await print('count')]).toEqual(['20  0x14', '3']);
    expect(await run('locals $2')).toContain('s1 = 77');
    expect(await run('inspect $2')).toMatch(/\+\d+ +grid\[1\]\[1\] -4\b/);
    expect(await run('frames')).toMatch(/\+\d+ +count 3\n/);
  });

  it('keep a watch on a member while its object moves', async () => {
    const { run } = debugging(['-O0'], undefined, { rule: { collector: 'sliding' } });
    await run('until 66', 'watch head->next->value');
    const before = await run('inspect head->next');
    await run('collect');
    expect(await run('inspect head->next')).not.toBe(before);
    expect(await run('continue')).toContain('changed from 2 to 142');
  });

  it.each([
    ['huge', 'from 18446744073709551615 to 18446744073709551614'],
    ['mask', 'from 4000000000 to 4000000001'],
    ['tenth', 'from 0.1 to 2'],
    ['colour', 'from RED to GREEN'],
  ])('are watched exactly, and by type: %s', async (name, change) => {
    expect(await debugging(['-O0']).run('until 66', `watch ${name}`, 'continue')).toContain(change);
  });

  it('say when they have no value, and never guess', async () => {
    const { run, print } = debugging(['-O0']);
    await run('until 65', 'step');
    expect(await print('value')).toBe('<not in the frame yet>');
    const optimised = debugging(['-O2']);
    await optimised.run('until push');
    for (const command of ['watch value', 'break if value == 2'])
      await expect(optimised.run(command)).rejects.toThrow('value has no lasting place');
  });

  it.each([
    ['print head->nxt', "did you mean 'next'?"],
    ['print gird', "did you mean 'grid'?"],
    ['print s1[0]', 'only an array or a pointer'],
    ['print head + 1', 'arithmetic is only for integers'],
    ['print 2 * 0.5', 'arithmetic is only for integers'],
    ['print sizeof grid', "'sizeof' makes no sense"],
    ['print (int)ratio', "'int' makes no sense"],
    ["print '\\q'", 'makes no sense'],
    ['print &a0', '& takes a C variable'],
    ['print head->', 'not complete'],
    ['watch grid', 'more than one value'],
    ['break push if grid[0][0]', "no variable, register or label 'grid'"],
    ['locals head', 'is no frame'],
  ])('refuse %s', async (command, message) => {
    await expect(debugging(['-O0']).run('until 66', command)).rejects.toThrow(message);
  });

  it('have a pane, beside the others at 80×24', async () => {
    const { controller, run } = debugging(['-O0']);
    await run('until 66');
    const props = { bench: new KeyHandler(controller), size: { columns: 80, rows: 24 }, colour: false };
    const { lastFrame, unmount } = render(createElement(App, props));
    const screen = stripVTControlCharacters(lastFrame());
    unmount();
    expect(screen).toMatch(
      /Registers[^]*Variables[^]*v shows \d more[^]*grid = {{1, 2}, {3, -4}}[^]*Frames[^]*Heap/,
    );
  });

  it('survive damage to their description', async () => {
    const whole = readFileSync(build('-O2'));
    const names = ['.debug_info', '.debug_abbrev', '.debug_loclists'];
    // The user's file comes first in each section.
    const damage = fc.tuple(fc.constantFrom(...names), fc.nat(1500), fc.nat(255));
    const property = fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 6 }), async (changes) => {
      const bytes = new Uint8Array(whole);
      const file = new ElfFile(bytes, 'damaged.elf');
      for (const [name, at, byte] of changes) file.section(name).bytes[at] = byte;
      const { run } = debugging([], readElf(bytes, 'damaged.elf'));
      for (const command of ['until many', 'locals', 'print *head', 'frames', 'locals $2'])
        await run(command).catch((error) => expect(error).toBeInstanceOf(InputError));
    });
    await fc.assert(property, { seed: 5, numRuns: 15 });
  });
});
