// The CSRs, the reserved forms, and the settings.
import { describe, expect, test } from 'vitest';
import { STANDARD } from '../../src/isa/catalogue.js';
import { clashBetween, overlap } from '../../src/isa/clash.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { parseIsaString } from '../../src/isa/isa-string.js';
import { VECTORS } from '../../src/isa/vector/extensions.js';
import { addressOf, build, expectRegisters, load } from '../support/run.js';
import { ISA, RECORDS } from './support.js';

test('no two records overlap, nor one with a standard extension', () => {
  const pairs = RECORDS.flatMap((a, at) =>
    RECORDS.slice(0, at).flatMap((b) => (overlap(a, b) ? `${a.mnemonic} ${b.mnemonic}` : [])),
  );
  expect(pairs).toEqual([]);
  expect(STANDARD.flatMap((each) => clashBetween(VECTORS[0], each) ?? [])).toEqual([]);
});

describe('a reserved form is an illegal instruction', () => {
  test.each([
    ['', 'vadd.vv v1, v2, v3', /vill/],
    ['e64, m1', 'vle8.v v1, (a0)', /vill/],
    ['e32, mf2', 'vmv.x.s a0, v1', /vill/],
    ['e8, m2', 'vadd.vv v2, v4, v7', /v7 cannot start a group of 2/],
    ['e8, m1', 'vadd.vv v0, v1, v2, v0.t', /holds the mask/],
    ['e8, m1', 'vadc.vvm v0, v1, v2, v0', /holds the mask/],
    ['e8, m1', 'vle8.v v0, (a0), v0.t', /holds the mask/],
    ['e32, m1', 'vwadd.vv v2, v4, v5', /64-bit elements/],
    ['e32, m1', 'vwredsum.vs v2, v4, v5', /64-bit elements/],
    ['e8, m1', 'vzext.vf2 v2, v4', /4-bit elements/],
    ['e8, m8', 'vwadd.vv v0, v16, v24', /16 registers/],
    ['e8, m4', 'vle32.v v0, (a0)', /16 registers/],
    ['e8, m1', 'vwadd.vv v2, v2, v4', /overlap/],
    ['e8, mf2', 'vwadd.vv v2, v2, v4', /overlap/],
    ['e8, m1', 'vnsrl.wi v3, v2, 1', /overlap/],
    ['e8, m2', 'vmseq.vv v3, v2, v4', /overlap/],
    ['e8, m1', 'vslideup.vi v1, v1, 1', /overlap/],
    ['e8, m1', 'vrgather.vv v1, v2, v1', /overlap/],
    ['e8, m2', 'vcompress.vm v2, v4, v3', /overlap/],
    ['e8, m2', 'viota.m v2, v3', /overlap/],
    ['e8, m1', 'vmsbf.m v0, v1, v0.t', /holds the mask/],
    ['e8, m1', 'vluxseg2ei8.v v1, (a0), v2', /overlap/],
    ['e8, m4', 'vlseg3e8.v v0, (a0)', /more than 8/],
    ['e8, m1', 'vsseg4e8.v v29, (a0)', /past v31/],
    ['', 'vl2re8.v v1, (a0)', /multiple of 2/],
    ['', 'vmv4r.v v4, v2', /multiple of 4/],
    ['e8, m1; csrwi vstart, 1', 'vredsum.vs v1, v2, v3', /vstart/],
    ['e8, m1', 'vsetvli zero, zero, e16, m1', /keeps vl/],
    ['e8, m1', 'csrwi vl, 1', /read-only/],
    // vle64.v, vfadd.vv, vadc.vvm with the mask bit set, and vmv.v.v with a vs2
    ...['0x02057087', '0x022190d7', '0x422180d7', '0x5e2180d7'].map((word) => [
      'e8, m1',
      `.insn ${word}`,
      /not an instruction/,
    ]),
  ])('under %s: %s', (type, line, reason) => {
    const program = build(`${type && `vsetivli zero, 1, ${type}`}\nhere: ${line}`, { isa: ISA });
    for (const flat of [false, true]) {
      const machine = load(program, { isa: ISA, flat });
      const fault = {
        name: 'illegal-instruction',
        reason: expect.stringMatching(reason),
        address: addressOf(machine, 'here'),
      };
      expect(machine.run()).toMatchObject({ fault });
    }
  });

  test('one instruction is checked again under each vtype', () => {
    const source = 'vsetivli zero, 1, e8, m1; here: vadd.vv v1, v2, v3; vsetivli zero, 1, e8, m2; j here';
    const machine = load(source, { isa: ISA });
    expect([machine.run().fault.name, machine.instructions]).toEqual(['illegal-instruction', 4]);
  });
});

test.each([32, 64, 128, 256, 512, 1024])('vl and vlenb at %i bits', (vlen) => {
  const source = `csrr s0, vtype; csrr s1, vlenb; vsetvli s2, zero, e8, m8; vsetvli s3, zero, e16, mf2
    li t0, -1; vsetvli s4, t0, e32, m1; vsetvli zero, zero, e8, mf4; csrr s5, vl
    li t1, 0x100; vsetvl s6, t0, t1; csrr s7, vtype; li t1, 0xd1; li t0, 1; vsetvl s8, t0, t1; csrr s9, vtype`;
  const [vill, words] = [1 << 31, vlen / 32];
  // prettier-ignore
  expectRegisters(source, { s0: vill, s1: vlen / 8, s2: vlen, s3: words, s4: words, s5: words, s6: 0, s7: vill, s8: 1, s9: 0xd1 }, { isa: ISA, vlen });
});

test('vcsr mirrors vxrm and vxsat, and mstatus calls the unit dirty', () => {
  const source = `csrwi vxrm, 7; csrr s0, vcsr; li t0, -3; csrw vcsr, t0; csrr s1, vxrm; csrr s2, vxsat; csrr s3, vcsr
    csrw vstart, t0; csrr s4, vstart; csrw mstatus, zero; csrr s5, mstatus`;
  expectRegisters(
    source,
    { s0: 6, s1: 2, s2: 1, s3: 5, s4: 125, s5: 0x80000600 },
    { isa: ISA, privilege: 'machine' },
  );
  expect(load('csrr a0, vl').run().fault.reason).toMatch(/no CSR/);
});

test('a snapshot holds the whole unit', () => {
  const source =
    'vsetivli zero, 3, e16, m2; vid.v v2; csrwi vcsr, 3; vsetivli zero, 9, e8; vmv.v.i v2, 5; csrwi vcsr, 4';
  const machine = load(source, { isa: ISA });
  machine.run(3);
  const [state, view] = [machine.snapshot(), machine.vectors()];
  machine.run();
  expect(machine.vectors()).toMatchObject({ vl: 9, vtype: 'e8, m1, tu, mu', vcsr: 4 });
  machine.restore(state);
  expect(machine.vectors()).toEqual({ ...view, vl: 3, vtype: 'e16, m2, tu, mu', vcsr: 3 });
  expect([...view.registers[2].slice(0, 6)]).toEqual([0, 0, 1, 0, 2, 0]);
});

describe('settings', () => {
  test('vlen follows the least length that the ISA string names', () => {
    const vlenOf = (isa, vlen) => load('nop', { isa, vlen }).vectors()?.vlen;
    expect([vlenOf(''), vlenOf('rv32i_zve32x1p0_zvl32b1p0'), vlenOf('+zve32x,+zvl512b')]).toEqual([
      undefined,
      128,
      512,
    ]);
    expect(() => vlenOf('+zve32x,+zvl512b', 256)).toThrow('at least 512');
    expect(() => vlenOf('', 256)).toThrow('no vectors');
    expect(() => vlenOf(ISA, 96)).toThrow('takes 32, 64');
    expect(() => instructionSet('+zve32x,-zicsr')).toThrow('Zve32x needs Zicsr');
  });

  test.each([
    ['+xbmi', ['zbb']],
    ['+xbdraft', ['zbb', 'zbs', 'zbkb']],
    ['+xbdraft,-zbb', ['zbs', 'zbkb']],
    ['rv32gc_xbdraft', []],
    ['+zbp,+zbt,+zve32x,+zvw', []],
  ])('%s displaces %j', (isa, names) => {
    expect(parseIsaString(isa).displaced.map(({ name }) => name)).toEqual(names);
    expect(['f', 'd', 'c'].every(instructionSet(isa).has)).toBe(true);
  });
});
