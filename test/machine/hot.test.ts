import { afterEach, expect, test, vi } from 'vitest';
import { Emitter } from '../../src/translate/emitter.js';
import { HOT, heat } from '../support/hot.js';
import { addressOf, load } from '../support/run.js';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['out-of-bounds', 'alci s1, 8; here: lw t0, 8(s1)'],
  ['type-mismatch', 'alci.d s1, 8; here: sw s1, 0(s1)'],
  ['frame-state', 'jal f; f: addi sp, sp, -16; here: ret'],
])('in a hot run, only a guard in translated code stands before %s', (name, text) => {
  const source = `${text}; ebreak`.replaceAll(';', '\n');
  const cold = load(source, { hotThreshold: 2 });
  const here = addressOf(cold, 'here');
  const { exitIf } = Emitter.prototype;
  vi.spyOn(Emitter.prototype, 'exitIf').mockImplementation(function (condition, reason) {
    if (this.address !== here) exitIf.call(this, condition, reason);
  });
  expect(cold.run().fault).toMatchObject({ name, address: here });
  expect(heat(load(source, HOT), cold).run(100).fault?.name).not.toBe(name);
});
