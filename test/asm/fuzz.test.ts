import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { directiveNames } from '../../src/asm/directives/index.js';
import { PSEUDO_INSTRUCTIONS } from '../../src/asm/instructions/pseudo-table.js';
import { mnemonicsOf } from '../../src/isa/encode.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { InputError } from '../../src/text/input-error.js';
import { withFiles } from './support.js';

const RUNS = Number(process.env.ZOR_FUZZ_RUNS ?? 1500);
const options = withFiles({ inc: 'x: nop\n.macro m a\n.word \\a\n.endm' });

function check(holds: boolean, what: string) {
  if (!holds) throw new Error(`broken: ${what}`);
}

function checkProgram({ sections, staticObjects, codeObjects, references, lines, entry }) {
  for (const list of [sections, staticObjects, codeObjects]) {
    list.forEach(({ address, size }, i) => {
      check(Number.isInteger(address) && Number.isInteger(size) && size >= 0, 'whole addresses and sizes');
      check(i === 0 || list[i - 1].address + list[i - 1].size <= address, 'sorted, and no overlap');
    });
  }
  for (const { address, size } of staticObjects) {
    const isInside = (section) =>
      address >= section.address && address + size <= section.address + section.size;
    check(size === 0 || sections.some(isInside), 'objects lie in sections');
  }
  for (const { space, target } of references) {
    check(
      space === 'absolute' || target in (space === 'code' ? codeObjects : staticObjects),
      'targets exist',
    );
  }
  check(
    codeObjects.every(({ address }) => address % 16 === 0),
    'code objects are aligned',
  );
  check(
    codeObjects.some(({ address, size }) => entry >= address && entry <= address + size),
    'the entry is code',
  );
  check(
    lines.addresses.every((address, i) => i === 0 || lines.addresses[i - 1] < address),
    'lines rise',
  );
}

/** Every input gives a well-formed program or a placed error. Counts the programs. */
function survive(texts: fc.Arbitrary<string | Uint8Array>, seed: number, numRuns = RUNS) {
  let programs = 0;
  const property = fc.property(fc.constantFrom('f.s', 'f.S', 'f.s3'), texts, (name, text) => {
    try {
      checkProgram(assemble({ name, text }, options));
      programs++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [{ file, line = 1, column = 1, message }] = error.diagnostics;
      check(file !== undefined && line >= 1 && column >= 1, 'errors have a place');
      check(!/undefined|NaN|\[object/.test(message), 'errors have words');
    }
  });
  fc.assert(property, { seed, numRuns });
  return programs;
}

// prettier-ignore
const operand = fc.constantFrom(
  'a0', 'sp', 'root', 'x', 'y', '.z', '.', '1f', '1b', '@o', '@o.x', '0', '1', '3', '-1', '64', '0xffffffffffffffff',
  '"inc"', '"', "'", "'a'", '(a0)', '4(sp)', 'x - y', 'x + 4', '%hi(x)', '%lo(y)', '%pcrel_lo(1b)', '%got_pcrel_hi(x)',
  '(', ')', ':', ';', '=', '<<', '/', '\\a', '%a', '/*', '*/', '#', 'r', 'mepc', 'constructor', '.bss', '1.5', '',
);
const head = fc.oneof(
  fc.constantFrom(...directiveNames()),
  fc.constantFrom(...mnemonicsOf(instructionSet()), ...PSEUDO_INSTRUCTIONS.map(({ mnemonic }) => mnemonic)),
  fc.constantFrom(
    'x:',
    'y:',
    '1:',
    '@o:',
    'private',
    'x',
    'x =',
    'm',
    '#define',
    '#if',
    '#endif',
    '#include',
    '',
  ),
);
const soup = fc
  .tuple(head, fc.array(operand, { maxLength: 4 }))
  .map(([first, rest]) => `${first} ${rest.join(', ')}`);

// prettier-ignore
const sound = fc.constantFrom(
  'L:', 'L: object', '.data', '.text', '.bss', '.rodata', '.section .own', '.section .tdata', '.data 1', '.previous',
  '.byte 1', '.half 2', '.word x', '.word .', '.space 5', '.space y', '.align 3', '.balign 8, 1', '.string "ab"',
  '.option rvc', 'nop', 'beqz a0, 0', 'la a0, x', 'la tp, __tls_base', 'call x', 'li a0, x', 'x: .size x, 6', '.comm L, 3',
  '.set .LANCHOR0, . + 0', '.uleb128 y', '@L:\nprivate', '.weak x', 'auipc a0, %got_pcrel_hi(x)', '.size x, 400',
);

describe('whatever the input', () => {
  it('survives random statements', () => {
    expect(
      survive(
        fc.array(soup, { maxLength: 6 }).map((lines) => `nop\n${lines.join('\n')}`),
        1,
      ),
    ).toBeGreaterThan(0);
  });

  it('lays out any mix of sections, labels and data soundly', () => {
    const programs = fc.array(sound, { maxLength: 30, size: 'max' }).map((lines) => {
      const body = lines.map((line, i) => line.replace(/\bL\b/, `l${i}`)).join('\n');
      return `.weak __tls_base\nnop\n${body}\n${body.includes('x:') ? '' : 'x:'}\ny = 3`;
    });
    expect(survive(programs, 2)).toBeGreaterThan(RUNS / 2);
  });

  it('survives damage to a real source', () => {
    const lines = readFileSync(new URL('sources/by-hand.s', import.meta.url), 'utf8').split('\n');
    const edits = fc.array(fc.tuple(fc.nat(lines.length - 1), fc.nat(40), fc.nat(6), operand), {
      maxLength: 3,
    });
    const damaged = edits.map((list) => {
      const copy = [...lines];
      for (const [row, at, cut, text] of list)
        copy[row] = copy[row].slice(0, at) + text + copy[row].slice(at + cut);
      return copy.join('\n');
    });
    expect(survive(damaged, 3, RUNS / 5)).toBeGreaterThan(0);
  });

  it('survives random bytes', () => {
    expect(survive(fc.oneof(fc.uint8Array(), fc.string({ unit: 'binary' })), 4)).toBeLessThan(RUNS);
  });
});
