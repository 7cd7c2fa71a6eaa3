import { deepStrictEqual } from 'node:assert';
import { expect, vi } from 'vitest';
import { NO_SHORTCUT } from '../../src/core/shortcuts/shortcut.js';
import { createMachine } from '../../src/index.js';
import { build } from '../support/run.js';

const SMALL = { heap: '256k', stack: '1m' };

/** With the shortcuts taken away, each instruction that is not translated goes to its handler, and is counted. */
function translatedShare(program, settings, slice) {
  const machine = createMachine(program, { ...SMALL, hotThreshold: 3, ...settings });
  const { interpreter } = machine.processor;
  const prepare = interpreter.prepare.bind(interpreter);
  interpreter.prepare = (block, address, decoded) => {
    const prepared = prepare(block, address, decoded);
    block.remember(address, prepared, NO_SHORTCUT);
    return prepared;
  };
  let handled = 0;
  const execute = interpreter.execute.bind(interpreter);
  // Translated code calls a handler without profiling.
  interpreter.execute = (block, profiling = true) => (
    (handled += Number(profiling)),
    execute(block, profiling)
  );
  while (machine.run(slice).status === 'paused');
  return 1 - handled / machine.instructions;
}

/** Runs on the interpreter and with translation, requires the same state, and tells how much was translated. */
export function compared(source, settings = {}, slice = Infinity) {
  const program = build(source);
  const reference = createMachine(program, { ...SMALL, ...settings, engine: 'interpreter' });
  const machine = createMachine(program, { ...SMALL, hotThreshold: 3, ...settings });
  do {
    expect(machine.run(slice)).toEqual(reference.run(slice));
    deepStrictEqual(machine.snapshot(), reference.snapshot());
  } while (machine.outcome.status === 'paused');
  return {
    machine,
    outcome: machine.outcome,
    get translatedShare() {
      return translatedShare(program, settings, slice);
    },
  };
}

export const repeated = (rounds, body) =>
  `li s11, ${rounds}\nagain: ${body}\naddi s11, s11, -1\nbnez s11, again\n`;

/** No instruction of the loop is left to the interpreter, by a side exit or by a call. */
export function expectAllTranslated(source, settings = {}) {
  const { machine, outcome } = compared(source, settings);
  expect(outcome.status).toBe('exited');
  const again = createMachine(machine.sourceMap.program, { ...SMALL, hotThreshold: 3, ...settings });
  const attempt = vi.spyOn(again.processor, 'attempt');
  again.run();
  expect(attempt.mock.calls.length).toBeLessThan(200);
  return machine;
}
