// Tours of the CSRs, of devices, and of the console.
import { DEVICE } from '../../oracle/world.js';
import { CONSOLE_VISITS } from './console.js';
import { times, wander, type Tour } from './tour.js';

/** The first and the last of each row of CSRs. Their neighbours are tried too. */
// prettier-ignore
const CSRS = [
  0x300, 0x300, 0x300, 0x301, 0x304, 0x306, 0x306, 0x30a, 0x310, 0x31a, 0x320, 0x320, 0x323, 0x33f, 0x340, 0x341, 0x342, 0x343,
  0x344, 0x3a0, 0x3a3, 0x3b0, 0x3bf, 0x7a0, 0x7a3, 0xb00, 0xb02, 0xb03, 0xb1f, 0xb80, 0xb82, 0xb83, 0xb9f, 0xc00, 0xc01,
  0xc02, 0xc80, 0xc81, 0xc82, 0xf11, 0xf15, 0x001, 0x002, 0x003, 0x100, 0x200,
];
const MTVEC = 0x305;
const COUNTERS = [0xc00, 0xc01, 0xc02, 0xc80, 0xc81, 0xc82];
export const BITS = [
  0,
  1,
  2,
  4,
  5,
  7,
  -1,
  -1,
  -3,
  -16,
  0x88,
  0x800,
  0x1800,
  0x6000,
  1 << 17,
  1 << 21,
  0x12345678,
];

function changeCsr(t: Tour): void {
  const { random } = t;
  const near = random.pick(CSRS) + random.pick([0, 0, 0, 0, 0, 1, -1]);
  const [csr, change] = [near === MTVEC ? 0xcc0 : near, random.pick(['csrrw', 'csrrw', 'csrrs', 'csrrc'])];
  t.put('t1', random.pick(BITS));
  if (random.chance(0.75)) t.emit(`${change} t0, ${csr}, t1`);
  else t.emit(`${change}i t0, ${csr}, ${random.pick([0, 1, 4, 31])}`);
  t.keep('t0');
  t.emit(`csrrs t0, ${csr}, zero`);
  if (csr !== 0xcc0) t.keep('t0');
  t.emit('li t0, 0');
}

function readCounter(t: Tour): void {
  t.emit(`csrrs t0, ${t.random.pick(COUNTERS)}, zero`);
  t.keep('t0');
}

const MPP = 0x1800;

/** The handler sets the bits of s4 in mstatus, so a trap can lead back to machine mode. */
function visitUserMode(t: Tour): void {
  const user = t.label();
  t.put('t1', MPP);
  t.emit('csrrc zero, mstatus, t1', `la t1, ${user}`, 'csrrw zero, mepc, t1', 'mret', `${user}:`);
  wander(t, 3, [
    readCounter,
    readCounter,
    changeCsr,
    (each) => each.emit(each.random.pick(['wfi', 'ecall', 'mret'])),
  ]);
  t.put('s4', MPP);
  t.emit('ecall', 'li s4, 0');
}

function moveHandler(t: Tour): void {
  t.emit(`${t.random.pick(['csrrsi', 'csrrci'])} zero, mtvec, ${t.random.between(1, 3)}`, 'ebreak');
}

function trapOnPurpose(t: Tour): void {
  t.put('t1', t.random.pick([0, 2, 4, 0x10002, -4]));
  // The handler skips four bytes.
  if (t.random.chance(0.1)) return t.emit('.insn 0x0000', '.insn 0x0001');
  t.emit(
    t.random.pick([
      'lw t0, 4(t1)',
      'sh t0, 1(t1)',
      'lr.w t0, (t1)',
      'amoadd.w t0, zero, (t1)',
      'sc.w t0, t0, (t1)',
      'lw t0, 2(s1)',
      'sw t0, 1(s1)',
      'ecall',
      'wfi',
      '.insn 0xffffffe7',
    ]),
  );
}

export function tourCsrs(t: Tour): void {
  t.emit('la t1, handler', 'csrrw zero, mtvec, t1');
  t.routines.push('handler:', 'csrrs t6, mepc, zero', 'addi t6, t6, 4', 'csrrw zero, mepc, t6');
  t.routines.push('csrrs t5, mtval, zero', 'csrrs zero, mstatus, s4', 'mret');
  wander(t, 36, [
    ...times(8, changeCsr),
    ...times(3, readCounter),
    visitUserMode,
    moveHandler,
    trapOnPurpose,
  ]);
  t.emit('csrrw zero, mtvec, zero');
}

const ACCESSES = ['lb', 'lbu', 'lh', 'lhu', 'lw', 'sb', 'sh', 'sw'];

function useDevice(t: Tour): void {
  const { random } = t;
  t.put('t0', random.pick([0x41, -2, 0x12345678]));
  t.emit(
    `${random.pick(ACCESSES)} t0, ${random.pick([0, 0, 0, 1, 2, 4, 8])}(${random.pick(['s2', 's2', 's3', 's3', 's6', 's6', 's7'])})`,
  );
  t.keep('t0');
}

function makeIoPointer(t: Tour): void {
  const { random } = t;
  t.put('t0', random.pick([1, DEVICE, 4095, 4096, 2 ** 27 - 1, 2 ** 27]));
  t.put('t1', random.pick([0, 3, 16, 2 ** 15 - 1, 2 ** 15, 2 ** 20 - 1, 2 ** 20, 2 ** 20 + 1, -2]));
  t.emit('ciop t2, t0, t1', 'sw t2, 0(s4)', 'lw t2, 0(s4)', 'qsz t0, t2');
  t.keep('t2');
  t.keep('t0');
}

function findCode(t: Tour): void {
  t.put('t0', t.random.pick([0, 0x10000, 0x10008, 0xffff]));
  t.emit('ccp t0, t0');
  t.keep('t0');
}

function takeStrings(t: Tour): void {
  t.call(t.random.pick([0x5a05, 0x5a06]));
  t.keep('a1');
}

function allocateOdd(t: Tour): void {
  const { random } = t;
  const sizes = [0, 5, 40, 300, 2 ** 28, -1];
  t.call(0x5a00, random.pick(sizes), random.pick([0, 1, 16, 64, 256, 24, 2 ** 21]));
  if (random.chance(0.5)) t.call(0x5a01);
}

export function tourDevices(t: Tour): void {
  t.emit('li t1, 16', 'alci s4, 4');
  for (const [register, number] of Object.entries({ s2: 1, s6: 2, s7: 3, s3: DEVICE }))
    t.emit(`li t0, ${number}`, `ciop ${register}, t0, t1`);
  wander(t, 44, [
    ...times(16, useDevice),
    makeIoPointer,
    findCode,
    ...CONSOLE_VISITS,
    takeStrings,
    allocateOdd,
  ]);
}
