// Whatever runs a program again must see the same cycles, since the program can read them.
import { cleanup, render } from 'ink-testing-library';
import { createElement } from 'react';
import stringWidth from 'string-width';
import { afterEach, expect, test } from 'vitest';
import { createDebugger, reportOf } from '../../src/index.js';
import { App } from '../../src/tui/app.js';
import { KeyHandler } from '../../src/tui/key-handler.js';
import { controllerOf, sample } from '../debug/support.js';
import { build } from '../support/run.js';
import { timed, timing } from './support.js';

afterEach(cleanup);

const CORE = `extends: vio
prediction: { kind: two-bit }
data-cache: { size: 128, writes: through, write-cycles: 3 }
attribute-cache: { size: 64 }
collection: { mode: hidden }
`;

/** Its path and its sizes depend on the cycle counter. */
const JITTER = `main: li s1, 300
  1: rdcycle t0; andi t1, t0, 60; addi t1, t1, 4; alc t2, t1; sw t0, 0(t2); add s2, s2, t0
  andi t0, t0, 1; beqz t0, 2f; sw s0, 0(t2); mv s0, t2; lw t3, 0(s0)
  2: addi s1, s1, -1; bnez s1, 1b`;

test('a snapshot holds all of the model', () => {
  const machine = timed(JITTER, CORE, { gcEvery: 37 });
  const snapshots = Array.from({ length: 40 }, () => (machine.run(74), machine.snapshot()));
  machine.run();
  const end = [reportOf(machine), machine.register('s2')];
  for (const snapshot of snapshots) {
    machine.restore(snapshot);
    machine.run();
    expect([reportOf(machine), machine.register('s2')]).toEqual(end);
  }
});

test("a fault's message finds a past that depended on the cycles", () => {
  const source = `main: addi sp, sp, -16; div t0, t0, t0; rdcycle t0; li t1, 30; blt t0, t1, 1f; jal slow; j 2f
    1: jal quick
    2: lw a0, 0(a0)
    slow: addi sp, sp, -16; mv a0, sp; addi sp, sp, 16; ret
    quick: addi sp, sp, -16; mv a0, sp; addi sp, sp, 16; ret`;
  const machine = timed(source, 'five-stage');
  machine.run();
  expect(machine.faultMessage()).toMatch(/popped .* in slow/);
});

test('the diagram and the cycles travel in time', async () => {
  const open = () =>
    createDebugger(build(JITTER.replaceAll(';', '\n')), { timing: timing(CORE), gcEvery: 500 });
  const view = async (zor) => `${await zor.execute('pipeline 30')}\n${await zor.execute('cycles')}`;
  const [straight, traveller] = [open(), open()];
  await straight.execute('goto 1510');
  for (const command of ['continue', 'goto 1600', 'frames', 'heap', 'goto 1511', 'back'])
    await traveller.execute(command);
  expect(await view(traveller)).toBe(await view(straight));
  expect(await view(traveller)).toMatch(/^1,510 .* WB/m);
});

test('without a core, the debugger says how to get one', async () => {
  await expect(createDebugger(build('nop')).execute('pipeline')).rejects.toThrow('--timing vio');
});

test('the pane fits any terminal, and p hides it', async () => {
  const controller = controllerOf(sample('hazards.s'), { timing: timing('vio') });
  await controller.move(controller.session.motions.goTo(27), 'either');
  const bench = new KeyHandler(controller);
  const screen = (columns, rows) =>
    render(createElement(App, { bench, size: { columns, rows }, colour: false }))
      .lastFrame()!
      .replace(new RegExp(`${'\x1b'}\\[\\d+m`, 'g'), '');
  for (const [columns, rows] of [
    [20, 6],
    [64, 17],
    [80, 24],
    [99, 30],
  ]) {
    const lines = screen(columns, rows).split('\n');
    expect([lines.length, Math.max(...lines.map((line) => stringWidth(line))) <= columns]).toEqual([
      rows,
      true,
    ]);
  }
  expect(screen(80, 24)).toMatch(/26 lw t1, 0\(t0\) +F D ▓▓▓ E M A W +● ● ● {2}1 load, 1 attribute/);
  bench.press('p');
  expect(screen(80, 24)).not.toContain('Pipeline');
});
