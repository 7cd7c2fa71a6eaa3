import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { explainInstruction, instructionNames } from '../../src/isa/explain.js';
import { root } from '../support/tools.js';

it('has a current reference: node scripts/instruction-reference.js > docs/instructions.md', () => {
  const generated = execFileSync(process.execPath, [join(root, 'scripts/instruction-reference.js')], {
    encoding: 'utf8',
  });
  expect(readFileSync(join(root, 'docs/instructions.md'), 'utf8').replaceAll('\r\n', '\n')).toBe(generated);
});

it('gives syntax, meaning, encoding, extension and faults', () => {
  expect(explainInstruction('BEQ')).toMatchInlineSnapshot(`
    "beq rs1, rs2, target

      go to target if rs1 = rs2

       31             25 24   20 19   15 14   12 11             7 6       0
      ┌─────────────────┬───────┬───────┬───────┬────────────────┬─────────┐
      │ target[12|10:5] │ rs2   │ rs1   │ 000   │ target[4:1|11] │ 1100011 │
      └─────────────────┴───────┴───────┴───────┴────────────────┴─────────┘

      Operands: target's distance is a multiple of 2 from -4096 to 4094.
      Extension: I.
      Faults: bad-jump-target."
  `);
});

it('shows every record that has the name', () => {
  expect(explainInstruction('alci').match(/^(alci|pusht) .*/gm)).toEqual([
    'alci rd, size',
    'alci rd, pi, delta',
    'pusht pi, delta    # rd = x2',
  ]);
  expect(explainInstruction('bext')).toMatch(/Extension: Zbs[^]*--isa \+xbdraft/);
  expect(explainInstruction('nonsense')).toBeUndefined();
});

it('fits 80 columns for every name', () => {
  const lines = instructionNames().flatMap((name) => explainInstruction(name).split('\n'));
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});
