import { describe, expect, it } from 'vitest';
import { createMachine } from '../../src/index.js';
import { lacksCompiler, load, workshop } from '../c/support.js';

const { compile } = workshop();
const SOURCE = 'test/float/arithmetic.c';

describe.skipIf(lacksCompiler)('C', () => {
  it('uses F and D by default, with the results of soft float, and keeps pointers in unions', () => {
    const soft = createMachine(load(compile(SOURCE, '-O2', '-march=rv32imac_zba_zbb_zbs_zbkb')), {
      isa: '-f',
    });
    expect(soft.run()).toMatchObject({ status: 'exited', exitCode: 0 });
    const machine = createMachine(load(compile(SOURCE, '-O2')));
    machine.run();
    const { output } = machine;
    expect(output).toBe(soft.output);
    expect(output).toMatch(/\n2.5 kept\n$/);
    expect(machine.hart.floats.flags).toBe(0b11111);
  }, 300_000);
});
