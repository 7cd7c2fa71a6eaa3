import { describe, expect, it } from 'vitest';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { build, expectFault, expectRegisters, load, run } from '../support/run.js';
import { zor } from '../support/tools.js';
import { program, recordsOf, wordsAt } from './support.js';

// The drafts' tables, with every operand 0.
const WORDS = `
  vlsb.v 50000057           vdsmul.vv e4002057        vdsmul.vs e4006057        vdsmacini.v 54000057
  vdsmacini.s 54004057      vdsmacini.i 54003057      vdsmac.vv 04000057        vdsmac.vs 04004057
  vdsmaco.vv a8002057       vdsmaco.vs a8006057       vcpack.vv a0002057        vcunpackr.v 44002057
  vcunpacki.v 4400a057      vconj.v f4000057          vdscmul.vv c8000057       vdscmul.vs c8004057
  vdscmulj.vv cc000057      vdscmulj.vs cc004057      vdscredsum.v 34002057     vdscmac.vv d0000057
  vdscmac.vs d0004057       vdscmacj.vv d00000d7      vdscmacj.vs d00040d7      vdscmaco.vv d8000057
  vdscmaco.vs d8004057      vdscmacjo.vv fc000057     vdscmacjo.vs fc004057     vdscmacor.vv dc000057
  vdscmacor.vs dc004057     vdscmacjor.vv f8000057    vdscmacjor.vs f8004057    vdscmacoi.vv e0000057
  vdscmacoi.vs e0004057     vdscmacjoi.vv d4000057    vdscmacjoi.vs d4004057    vdscmulr.vv e4000057
  vdscmulr.vs e4004057      vdscmuli.vv e8000057      vdscmuli.vs e8004057      vdscmuljr.vv ec000057
  vdscmuljr.vs ec004057     vdscmulji.vv f0000057     vdscmulji.vs f0004057     vdsredsum.v 54002057
  vdsredsumn.vs 34004057    vdsredsumn.vi 34003057    vredmaxi.vv 4c002057      vredmini.vv 58002057
  vpharot.s 32006057        vpharot.v 32002057        vperm.vi 5a003057         vfsl.vv 92000057
  vfsr.vv 9a000057          vnle.vv b0002057          vnle.vs b0006057          vnlm.vv b8002057
  vnlm.vs b8006057          vlfcb2h.v 01105007        vlfcb2w.v 01206007        vlfch2w.v 01306007
  vlfcpa2c.v 01406007       vlfcpb2c.v 01506007       vsfch2b.v 01105027        vsfcw2b.v 01206027
  vsfcw2h.v 01306027        vsfcc2pa.v 01406027       vsfcc2pb.v 01506027       vlnlp.s 03806007
  vclmul.vv 30002057        vclmul.vx 30006057        vclmulh.vv 34002057       vclmulh.vx 34006057
  vghsh.vv b2002077         vgmul.vv a208a077         vghsh.vs 8e002077         vgmul.vs a608a077
`;

const ZVW = { isa: '+zvw' };
const CRYPTO = { isa: '+zvbc32e,+zvkgs' };
const type = (vl, text) => `li t0, ${vl}; vsetvli zero, t0, ${text}, tu, mu`;
const WORDS_32 = type(32, 'e32, m1');

it('has the encodings of the drafts, and no others', () => {
  const ours = recordsOf('zvw', 'zvbc32e', 'zvkg', 'zvkgs').map(
    ({ mnemonic, match }) => `${mnemonic} ${(match >>> 0).toString(16).padStart(8, '0')}`,
  );
  expect(ours.sort()).toEqual(WORDS.match(/\S+ \w+/g).sort());
});

it.each([
  [ZVW, ['zvw']],
  [CRYPTO, ['zvbc32e', 'zvkg', 'zvkgs']],
])('under %j, a disassembled word assembles to itself', ({ isa }, names) => {
  const words = recordsOf(...names)
    .filter(({ effect }) => !effect.deferred)
    .flatMap(({ match, format }) => [0x5a5a5a5a, 0xa5a5a5a5].map((bits) => match | (bits & ~format.mask)));
  const lines = words.map((word) => disassemble(decode(word >>> 0, instructionSet(isa))));
  const machine = load(program(`j 1f; code: ${lines.join(';')}; 1:`), { isa, flat: true });
  machine.run();
  expect(wordsAt(machine, 'code', words.length)).toEqual(words);
});

describe('what is reserved', () => {
  it.each([
    [CRYPTO, type(4, 'e16, m1'), 'vclmul.vv v1, v2, v3', 'needs 32-bit elements'],
    [CRYPTO, type(4, 'e8, m1'), 'vgmul.vv v1, v2', 'needs 32-bit elements'],
    [CRYPTO, type(3, 'e32, m1'), 'vghsh.vv v1, v2, v3', 'multiples of 4'],
    [CRYPTO, `${type(4, 'e32, m1')}; csrwi vstart, 1`, 'vgmul.vs v1, v2', 'multiples of 4'],
    [CRYPTO, type(8, 'e32, m2'), 'vghsh.vs v2, v3, v4', 'must not overlap'],
    [{ ...CRYPTO, vlen: 64 }, type(0, 'e32, m1'), 'vgmul.vv v1, v2', 'is only 64'],
    [{ ...CRYPTO, vlen: 64 }, type(4, 'e32, m2'), 'vgmul.vs v2, v5', 'multiple of 2'],
    [ZVW, type(4, 'e16, m1'), 'vdscmul.vv v1, v2, v3', 'needs 32-bit elements'],
    [ZVW, type(4, 'e16, m1'), 'vdscmacor.vs v1, v2, v3', 'needs 32-bit elements'],
    [ZVW, type(4, 'e8, m1'), 'vnle.vv v1, v2, v3', 'needs 32-bit elements'],
    [ZVW, WORDS_32, 'vperm.vi v1, v2, 9', 'patterns 0 to 8'],
    [ZVW, type(4, 'e32, m2'), 'vperm.vi v2, v4, 0', 'LMUL must be 1'],
    [ZVW, type(4, 'e32, m2'), 'vdsmul.vv v2, v4, v7', 'multiple of 2'],
    [ZVW, WORDS_32, 'vdsmaco.vv v0, v1, v2, v0.t', 'holds the mask'],
    [ZVW, WORDS_32, 'vredmaxi.vv v1, v1, v2', 'must not overlap'],
    [ZVW, `${WORDS_32}; csrwi vstart, 1`, 'vdsmac.vv v1, v2', 'cannot resume'],
    [ZVW, `${WORDS_32}; csrwi vnlcr, 5`, 'vnlm.vv v1, v2, v3', 'function from 0 to 4'],
    [ZVW, `${WORDS_32}; li t0, 4 << 16; csrw vnlcr, t0`, 'vnle.vs v1, v2, v3', 'function from 0 to 4'],
    [ZVW, type(4, 'e8, m4'), 'vlfcb2w.v v0, (a0)', 'the most is 8'],
    [ZVW, WORDS_32, '.word 0x03556087', 'CFL(7/7/2)'],
    [ZVW, WORDS_32, '.word 0x035560a7', 'CFL(7/7/2)'],
  ])('%j: %s; %s', (options, before, line, reason) => {
    const machine = expectFault(program(`${before}; here: ${line}`), 'illegal-instruction', options);
    expect(machine.faultMessage().replace(/\s+/g, ' ')).toContain(reason);
  });

  it.each([['vlfcpb2c.v'], ['vsfcc2pb.v']])('the assembler refuses %s by name', (mnemonic) => {
    expect(() => build(`${mnemonic} v1, (a0)`, ZVW)).toThrow(new RegExp(`${mnemonic}.*CFL\\(7/7/2\\)`));
  });

  it('Zvw has one width', () => {
    expectRegisters(program('csrr s0, vlenb'), { s0: 128 }, ZVW);
    expect(() => load(program(''), { ...ZVW, vlen: 512 })).toThrow(/1,?024/);
  });

  it('Zvw and Zvbc32e are refused together', () => {
    const { stderr, status } = zor(['run', '--isa', '+zvw,+zvbc32e', 'programs/hello.s']);
    expect(stderr).toMatch(/Zv\w+ and Zv\w+ cannot be used together: .*vclmul.*share an encoding/);
    expect(status).not.toBe(0);
  });

  it('the state of Zvw is not there without it', () => {
    const options = { isa: '+zve32x' };
    expectFault(program('here: csrr t0, 0x00e'), 'illegal-instruction', options);
    const source = program('li t0, -1; csrw vcsr, t0; csrwi vxrm, 0; csrr s0, vcsr');
    expectRegisters(source, { s0: 1 }, options);
    expectRegisters(source, { s0: 0x3fff9 }, ZVW);
  });
});

describe('on the object machine', () => {
  const arrays = { eight: [-1, -1], after: [0] };
  const FULL = 'li t0, 0x7fff7fff; vmv.v.x v1, t0; la a0, eight';

  describe.each([
    ['vlfcb2h.v', 8],
    ['vlfcb2w.v', 8],
    ['vlfch2w.v', 4],
    ['vlfcpa2c.v', 4],
    ['vsfch2b.v', 8],
    ['vsfcw2b.v', 8],
    ['vsfcw2h.v', 4],
    ['vsfcc2pa.v', 4],
  ])('%s', (mnemonic, fitting) => {
    const before = `${type(fitting + 1, 'e32, m1')}; ${FULL}`;

    it('faults at the first element past the end, and changes nothing, not even vxsat', () => {
      const machine = expectFault(
        program(`${before}; here: ${mnemonic} v1, a0`, arrays),
        'out-of-bounds',
        ZVW,
      );
      expect(machine.faultMessage()).toContain(`element ${fitting}`);
    });

    it('does not check an element that is masked off', () => {
      const mask = `li t0, ${2 ** fitting - 1}; vmv.s.x v0, t0`;
      expectRegisters(
        program(`${before}; ${mask}; ${mnemonic} v1, (a0), v0.t; li s0, 1`, arrays),
        { s0: 1 },
        ZVW,
      );
    });
  });

  it('vlnlp.s needs all 64 words, whatever vl is', () => {
    const source = (bytes) => program('la a0, table; here: vlnlp.s (a0); li s0, 1', { table: bytes });
    expect(expectFault(source(252), 'out-of-bounds', ZVW).faultMessage()).toContain('element 63');
    expectRegisters(source(256), { s0: 1 }, ZVW);
  });
});

describe('the accumulators', () => {
  const repeated = (times, line) => `li t1, ${times}; 1: ${line}; addi t1, t1, -1; bnez t1, 1b`;

  it('hold 80 bits of a real sum', () => {
    // 2^62 is added 4,096 times, and 2^62 - 2^31 taken away as often.
    const source = program(`${type(1, 'e32, m1')}; li t0, 1 << 31; vmv.v.x v1, t0; vnot.v v2, v1
      ${repeated(4096, 'vdsmac.vv v1, v1')}; ${repeated(4096, 'vdsmac.vv v1, v2')}
      li t0, 31 << 8; csrs vcsr, t0; vdsmaco.vv v3, v4, v4; vmv.x.s s0, v3; csrr s1, vxsat`);
    expectRegisters(source, { s0: 4096, s1: 0 }, ZVW);
  });

  it.each([
    [511, 511 * 1024, 0],
    [600, 512 * 1024, 1],
  ])('hold 40 bits of a complex one: %i products of 2^30 give %i', (times, s0, s1) => {
    const source =
      program(`${type(1, 'e32, m1')}; li t0, 0x8000; vmv.v.x v1, t0; ${repeated(times, 'vdscmac.vv v1, v1')}
      li t0, 20 << 8; csrs vcsr, t0; vdscmacor.vv v3, v4, v4; vmv.x.s s0, v3; csrr s1, vxsat`);
    expectRegisters(source, { s0, s1 }, ZVW);
  });

  it('go back with a snapshot', () => {
    const machine = load(
      program(
        `${WORDS_32}; vmv.v.i v1, 3; ${repeated(5, 'vdsmac.vv v1, v1')}; vdsmaco.vv v2, v1, v1; vmv.x.s s0, v2`,
      ),
      ZVW,
    );
    machine.run(10);
    const state = machine.snapshot();
    machine.run();
    machine.restore(state);
    machine.run();
    expect(machine.register('s0').value).toBe(54);
  });
});

it('turns a quarter for each 16,384 of phase', () => {
  const source = program(
    `${type(4, 'e32, m1')}; li t0, 0x4000 << 16; vpharot.s v1, t0; la t0, out; vse32.v v1, (t0)`,
    { out: 16 },
  );
  expect(wordsAt(run(source, ZVW), 'out', 4)).toEqual([0x7fff, 0x7fff << 16, 0x8000, 0x8000 << 16]);
});
