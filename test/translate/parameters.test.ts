// A compiled leaf with no frame, which takes the addresses of its stack parameters.
import { expect, it } from 'vitest';
import { assemble } from '../../src/index.js';
import { addressOf } from '../support/run.js';
import { compared, repeated } from './support.js';

function calling(offsetAtLast) {
  const program = assemble(
    `addi sp, sp, -16; sw zero, 12(sp)
    ${repeated(3000, `sw s11, 0(sp); sw s1, 4(sp); andi a0, s11, 4; addi t0, s11, -1; bnez t0, 1f; li a0, ${offsetAtLast}; 1: jal leaf`)}
    li a7, 10; ecall
    leaf: add t1, sp, a0; lw t2, 0(t1); addi t2, t2, 3; here: sw t2, 0(t1); lw t3, 4(sp); add s1, t3, t2; ret`.replaceAll(
      ';',
      '\n',
    ),
  );
  const { address } = program.symbols.find(({ name }) => name === 'leaf');
  return { ...program, functions: [{ name: 'leaf', address, size: 28, stackParameterBytes: 8 }] };
}

it('comes to run in translated code', () => {
  const { outcome, translatedShare } = compared(calling(0));
  expect(outcome.status).toBe('exited');
  expect(translatedShare).toBeGreaterThan(0.98);
});

it("may not write the rest of its caller's public area", () => {
  const { machine, outcome } = compared(calling(8));
  expect(outcome.fault).toMatchObject({ name: 'write-protected', address: addressOf(machine, 'here') });
});
