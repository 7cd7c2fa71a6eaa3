import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DRAFTS } from '../../src/isa/catalogue.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { formsOfEncoding } from '../../src/isa/encode.js';
import { spell } from '../../src/isa/format.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { scratchFolder, zor } from '../support/tools.js';
import { differences, evaluate, randomWords, wordsOf } from './support.js';

const file = join(scratchFolder(), 'test.s');

function zorOn(lines, ...args) {
  writeFileSync(file, lines.join('\n'));
  return zor([...args, file]);
}

it.each(['+zbp,+zbt', '+xbdraft', '+xbmi'])(
  'zor asm takes the disassembly of %s back to the same words',
  (isa) => {
    const set = instructionSet(isa);
    const words = [...set.encodings.flatMap((encoding) => wordsOf(encoding)), 0x0ff0008f];
    const lines = words.map((word) => disassemble(decode(word, set)));
    const { stdout, stderr } = zorOn(lines, 'asm', '--isa', set.name, '--format', 'hex');
    expect(stderr).toBe('');
    const halves = stdout
      .trim()
      .split('\n')
      .flatMap((text) => [text.slice(-4), text.slice(-8, -4)])
      .values();
    const next = () => parseInt(halves.next().value, 16);
    const assembled = words.map((word) => ((word & 3) === 3 ? next() + next() * 0x10000 : next()));
    expect(differences(lines, assembled, words)).toEqual([]);
  },
);

describe.each(DRAFTS)('every form of $name', ({ name, encodings }) => {
  const set = instructionSet(name);
  const OPERANDS = { rd: 'a0', rs1: 'a1', rs2: 'a2', rs3: 'a3', immediate: '11' };
  const lines = encodings()
    .flatMap(formsOfEncoding)
    .map((form) => spell(form.mnemonic, form.arguments, ({ role }) => OPERANDS[role]));
  const inputs = randomWords(lines.length + 3, 8);
  const source = lines.flatMap((line, i) => [
    ...[0, 1, 2, 3].map((k) => `li a${k}, ${inputs[i + k]}`),
    line,
    'li a7, 36; ecall; li a0, 32; li a7, 11; ecall',
  ]);

  it.each(
    ['interpreter', 'translator']
      .flatMap((engine) => [[engine], [engine, '--flat']])
      .map((args) => args.join(' ')),
  )('runs on the %s', (options) => {
    const { stdout, stderr } = zorOn(
      [...source, 'li a7, 10; ecall'],
      'run',
      '--isa',
      set.name,
      '--engine',
      ...options.split(' '),
    );
    expect(stderr).toBe('');
    const expected = lines.map((line, i) => evaluate(line, set, ...inputs.slice(i, i + 4)));
    expect(differences(lines, stdout.split(' ').map(Number), expected)).toEqual([]);
  });
});

describe('bfext', () => {
  const run = (line, isa = '+xbdraft') =>
    zorOn(['main: li a1, 0x12345678', line, 'ret'], 'run', '--isa', isa);

  it('extracts a field', () => {
    expect(run('bfext a0, a1, 12, 7').status).toBe(0x45);
  });

  it('is refused outside the word, and without its extension', () => {
    expect(run('bfext a0, a1, 28, 5').stderr).toContain('within bits 0 to 31');
    expect(run('bfext a0, a1, 12, 7', '+zbt').stderr).toContain('--isa +xbdraft');
  });
});
