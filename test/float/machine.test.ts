import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/index.js';
import { traceLine } from '../../src/run/observers/trace-text.js';
import { Tracer } from '../../src/run/observers/trace.js';
import { debugging } from '../debug/support.js';
import { MACHINE_MODE, expectFault, expectRegisters, load, run } from '../support/run.js';
import { compared, expectAllTranslated, repeated } from '../translate/support.js';

/** fa0 = 10 / 3, both of whose words need a box. */
const THIRDS =
  'li t0, 10; li t1, -3; fcvt.d.w fa0, t0; fcvt.d.w fa1, t1; fdiv.d fa0, fa0, fa1; fneg.d fa0, fa0';
const WORDS = { a0: 0xaaaaaaab, a1: 0x400aaaaa };

describe('on the object machine', () => {
  it.each([
    ['an ordinary object', 'alci s0, 12', 's0'],
    ['a data-only object', 'alci.d s0, 12', 's0'],
    ['a frame', 'addi sp, sp, -12', 'sp'],
    ['a frame, through a copy of sp', 'push 0, 12; mv s0, sp', 's0'],
  ])('a double is two words of %s', (_, make, base) => {
    const moves = `fsd fa0, 4(${base}); fld fa2, 4(${base}); lw a0, 4(${base}); lw a1, 8(${base}); feq.d a2, fa0, fa2`;
    expectRegisters(`${THIRDS}; ${make}; ${moves}`, { ...WORDS, a2: 1 });
  });

  it.each([false, true])(
    'a plug-in that refuses the second word of a double leaves the first unwritten (flat: %s)',
    (flat) => {
      let stores = 0;
      const plugins = [{ access: (event) => ++stores === 2 && event.refuse('second-word', 'not there') }];
      const machine = load(`${THIRDS}; la s0, pair; fsd fa0, 0(s0); .data; pair: .word 7, 8`, {
        plugins,
        flat,
      });
      expect(machine.run().status).toBe('faulted');
      const { hart } = machine;
      expect([hart.loadByte(8, 0), hart.loadByte(8, 4)]).toEqual([7, 8]);
      expect(machine.floats()[10]).toBe(10 / 3);
    },
  );

  it('a register takes only the integer view of a pointer', () => {
    expectFault('alci s0, 4; fmv.w.x ft0, s0; fmv.x.w s1, ft0; here: lw a0, 0(s1)', 'not-a-pointer');
    const source =
      'alci s0, 8; sw s0, 4(s0); here: fld ft0, 0(s0); fsd ft0, 0(s0); lw a0, 4(s0); sub a0, a0, s0';
    expectFault(source, 'type-mismatch');
    expectRegisters(source, { a0: 0 }, { rule: { 'pointer-bytes': 'data' } });
  });

  it.each([
    ['out-of-bounds', 'alci s0, 12; here: fsd fa0, 8(s0)'],
    ['out-of-bounds', 'alci.d s0, 7; here: fld fa0, 0(s0)'],
    ['misaligned-access', 'alci s0, 16; here: fsw fa0, 2(s0)'],
    ['write-protected', 'la s0, one; here: fsd fa0, 0(s0); .section .rodata; one: .double 1'],
    ['frame-slot', 'addi sp, sp, -16; sw ra, 12(sp); here: fsd fa0, 8(sp)'],
    ['frame-slot', 'addi sp, sp, -16; sw ra, 12(sp); here: flw fa0, 12(sp)'],
    ['frame-state', 'here: fcvt.w.d sp, fa0'],
    ['illegal-instruction', 'fsrmi 5; fadd.d fa1, fa0, fa0, rne; here: fadd.d fa1, fa0, fa0'],
  ])('%s changes nothing: %s', (fault, source) => void expectFault(`${THIRDS}; ${source}`, fault));

  it('a double never goes to a device', () => {
    expectFault('li t0, 1; li t1, 16; ciop s0, t0, t1; here: fsd fa0, 0(s0)', 'access-fault', MACHINE_MODE);
  });

  it('a collection never comes between the words of a double', () => {
    const churn = repeated(
      3000,
      'alci s0, 8; fmul.d fa0, fa0, fa1; fsd fa0, 0(s0); fld fa2, 0(s0); fdiv.d fa0, fa2, fa1',
    );
    const { machine } = compared(`${THIRDS}; ${churn}`, { heap: '1k', rule: { boxes: 'fresh' } });
    expect(machine.stats().heapCollections).toBeGreaterThan(20);
    expect(machine.hart.floats.double(10)).toBeCloseTo(10 / 3, 12);
  });
});

describe.each([false, true])('with flat: %s', (flat) => {
  const options = { flat, ...MACHINE_MODE };

  it('mstatus.FS is off until the first use, and a program may turn it off again', () => {
    const source = 'csrr a0, mstatus; fmv.w.x ft0, zero; csrr a1, mstatus';
    expectRegisters(source, { a0: 0, a1: 0x80006000 }, options);
    for (const use of ['fmv.w.x ft0, zero', 'frcsr a0', 'flw ft0, 0(s0)'])
      expectFault(`${source}; csrc mstatus, a1; here: ${use}`, 'illegal-instruction', options);
    const again = 'fmv.w.x ft0, zero; csrw mstatus, zero; li t0, 0x2000; csrs mstatus, t0; fclass.s a0, ft0';
    expectRegisters(again, { a0: 1 << 4 }, options);
  });

  it('translated code stops when the unit is turned off', () => {
    const loop = 'li s0, 9; 1: fadd.d ft0, ft0, ft0; addi s0, s0, -1; bgtz s0, 1b';
    const { outcome } = run(`li s1, 2; ${loop}; csrw mstatus, zero; addi s1, s1, -1; bnez s1, 1b`, options);
    expect(outcome).toMatchObject({ fault: { name: 'illegal-instruction' } });
  });

  it('the common cases are translated', () => {
    const each = (s, w) => `
      fcvt.${s}.w fa1, s11; fs${w} fa1, 0(s0); fl${w} fa2, 0(s0); fs${w} fa2, 8(sp); fl${w} fa2, 8(sp)
      fsqrt.${s} fa3, fa1; fadd.${s} fa4, fa3, fa2; fmul.${s} fa4, fa4, fa3; fdiv.${s} fa4, fa4, fa1
      fmsub.${s} fa5, fa3, fa4, fa1; fsub.${s} fa1, fa1, fa1; fmul.${s} fa1, fa1, fa3; fabs.${s} fa5, fa5
      fmax.${s} fa5, fa5, fa4; flt.${s} t0, fa4, fa5; fcvt.w.${s} t1, fa5, rtz`;
    const loop = repeated(500, `${each('d', 'd')}; fcvt.s.d fa5, fa5; ${each('s', 'w')}`);
    expectAllTranslated(`addi sp, sp, -16; li a0, 8; li a7, 9; ecall; mv s0, a0; ${loop}`, { flat });
  });

  it('F alone has registers of 32 bits', () => {
    expectRegisters('fclass.s a0, ft0', { a0: 1 << 9 }, { flat });
    expectRegisters('fclass.s a0, ft0', { a0: 1 << 4 }, { flat, isa: '-d' });
    expectFault('here: csrr a0, fcsr', 'illegal-instruction', { flat, isa: '-f' });
  });
});

describe('in the assembler', () => {
  it('a label may have the name of a register or a rounding mode', () => {
    const source = `
      .data; f1: .word 5, 7; fa0: .float 1.5; .equ rtz, 2
      .text; la t0, f1 +4; lw a0, (t0); jal ft0; flw fa0 fa0 t1; flw f1 -4(t0); fcvt.w.s a1, fa0, rtz; fmv.x.w a2 f1
      li a3, rtz; j fs1; ft0: ret; fs1:`;
    expectRegisters(source, { a0: 7, a1: 1, a2: 5, a3: 2 });
  });

  it.each(['fadd.d f0, f0, f0', 'fneg.d f0, f0', 'fld f0, 0(a0)', 'x: fld f0, x, t0', 'c.fld f8, 0(a0)'])(
    '%s names its extension',
    (source) => expect(() => assemble(source, { isa: '-d' })).toThrow('needs the D extension'),
  );
});

const TENTH =
  '.data; fa1: .float 0.1; .text; flw fa1, fa1, t0; fcvt.d.s fa0, fa1; fcvt.w.s a0, fa1; nop; nop';

it('the trace shows values and flags', () => {
  const machine = load(TENTH);
  const lines: string[] = [];
  machine.processor.observe(new Tracer(machine, (record) => lines.push(traceLine(record))));
  machine.run();
  expect(lines[2]).toMatch(/ fa0=0.10000000149011612 <- fa1=0.1f$/);
  expect(lines[3]).toMatch(/ a0=0 fflags=NX <- fa1=0.1f$/);
});

it('the debugger shows, watches and takes back the registers', async () => {
  const { run } = debugging(TENTH);
  expect(await run('watch $fa1', 'continue')).toContain('changed from 0 to 0.1');
  expect(await run('step 2', 'registers fa1 fcsr')).toMatch(
    /fa1 +0.1f +0xffffffff3dcccccd\n.fcsr 0x01 +rne NX/,
  );
  expect(await run('print fa1')).toContain('0x3dcccccd');
  expect(await run('print fa0 > 0.1 && fflags == 1')).toMatch(/= 1$/);
  expect(await run('back 2', 'registers')).toMatch(/ fa1 +0.1f +\w+$/);
});
