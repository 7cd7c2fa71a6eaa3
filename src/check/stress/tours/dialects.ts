// Tours under the dialects of RARS, Ripes and Venus.
import { CONSOLE_VISITS, NUMBERS, SINGLES, numberText } from './console.js';
import { TEXT, buffer, size } from './files.js';
import { times, wander, type Argument, type Tour, type Visit } from './tour.js';

const file = ({ random }: Tour): number => random.pick([3, 3, 3, 3, 4, 4, 0, 1, 2, 9]);
const path = ({ random }: Tour): string => random.pick(['a', 'a', 'a', 'b', '.', '/dev/null']);

const URET = '.insn 0x00200073';

/** The ends of the code, of low memory, of the data and of the stack, and the tools' devices. */
const EDGES = [
  0, 0x10000, 0x11000, 0x10000000, 0x10000000, -0x80000000, -0x10000, -0x10000000, -0xfff0000, 0x10008000,
  0x7ffffff0,
];

function touchEdge(t: Tour): void {
  const { random } = t;
  t.put('t1', random.pick(EDGES));
  t.repeat(random.between(1, 2), () =>
    t.emit(`${random.pick(['lw', 'lh', 'lbu', 'sw', 'sh', 'sb'])} t0, ${random.between(-5, 4)}(t1)`),
  );
  t.keep('t0');
}

const ON_ALL: readonly Visit[] = [
  touchEdge,
  (t) => t.emit(t.random.pick(['ebreak', 'lw t0, 2(s1)', 'sh t0, 1(s1)', URET, '.insn 0xffffffe7'])),
  (t) => t.call(9, t.random.pick([0, 1, 5, 8])),
];

const SIMPLE_FILES: readonly Visit[] = [
  (t) =>
    t.call(
      1024,
      path(t),
      t.random.pick(t.dialect === 'rars' ? [0, 0, 1, 9, 2] : [0, 1, 2, 2, 3, 0x201, 0x1002, 0x2002]),
    ),
  ...times(2, (t) => t.call(64, file(t), TEXT, t.random.chance(0.1) ? -1 : size(t))),
  ...times(2, (t) => t.call(63, file(t), ...buffer(t))),
  (t) => t.call(62, file(t), t.random.pick([0, 0, 2, -1]), t.random.below(4)),
  (t) => (t.random.chance(0.5) ? t.call(57, file(t)) : t.call(17, ...buffer(t, t.random.between(4, 7)))),
];

const USER_CSRS = [0, 0, 4, 0x40, 0x42, 0x43, 0x44, 0x45];

function useUserCsr(t: Tour): void {
  const csr = t.random.pick(USER_CSRS);
  t.put('t1', t.random.pick([0, 1, 0x11, 0x10, -1]));
  t.emit(`csrrw ${csr === 0x44 ? 'zero' : 't0'}, ${csr}, t1`, `csrrs t1, ${csr}, zero`);
  t.keep('t0');
  t.keep('t1');
}

function tourRars(t: Tour): void {
  if (t.random.chance(0.6)) {
    t.emit('la t1, handler', 'csrrw zero, 5, t1', 'csrrsi zero, 0, 1');
    t.routines.push(
      'handler:',
      'csrrs t6, 0x41, zero',
      'addi t6, t6, 4',
      'csrrw zero, 0x41, t6',
      'csrrs t5, 0, zero',
      URET,
    );
  }
  t.call(1024, 'a', 1);
  wander(t, 32, [...ON_ALL, touchEdge, touchEdge, ...CONSOLE_VISITS, ...SIMPLE_FILES, useUserCsr]);
}

function tourRipes(t: Tour): void {
  t.call(1024, 'a', 2);
  const others: Visit = () =>
    t.call(t.random.pick([80, 214]), t.random.pick([0, 0x7fffffef, 0x7ffffff0, -1]));
  const print: Visit = () => t.call(2, t.random.pick(SINGLES) | 0);
  wander(t, 32, [
    ...ON_ALL,
    ...CONSOLE_VISITS.slice(-5),
    print,
    print,
    ...SIMPLE_FILES,
    ...SIMPLE_FILES,
    others,
  ]);
}

/** s6 to s8 hold blocks. */
function useAllocator(t: Tour): void {
  const { random } = t;
  const holder = random.pick(['s6', 's7', 's8']);
  const old: Argument = (register) =>
    t.emit(`addi ${register}, ${holder}, ${random.chance(0.05) ? random.pick([4, -4]) : 0}`);
  const bytes = (): number =>
    random.pick([0, 1, 4, 6, 8, 8, 20, 31, 34, 60, -1, t.flat ? random.pick([3000, 8144, 8145]) : 2 ** 28]);
  const action = random.pick([1, 1, 2, 3, 3, 3, 4, 4, 5, 6]);
  t.emit(`li a6, ${action}`);
  t.call(0x3cc, action < 3 ? bytes() : old, action === 2 ? random.pick([0, 1, 3]) : bytes());
  if (action > 3) return;
  t.result(holder);
  t.put('t0', random.pick([0x5badf00d, 7]));
  t.emit(random.pick(['sw t0, 0(a0)', 'sw s1, 0(a0)', 'sb t0, 3(a0)']));
}

function tourVenus(t: Tour): void {
  const { random } = t;
  t.call(13, 'a', 4);
  wander(t, 32, [
    ...ON_ALL,
    ...times(8, useAllocator),
    () => t.call(random.pick([1, 11, 34, 2, 35]), random.pick(NUMBERS)),
    () => t.call(random.pick([4, 5, 5]), numberText(random)),
    ...times(2, () => t.call(13, path(t), random.below(7))),
    ...times(2, () => t.call(14, file(t), ...buffer(t))),
    ...times(2, () => t.call(15, file(t), TEXT, random.pick([0, 1, 3, 7, -1]), random.pick([0, 1, 1, 4]))),
    () => t.call(random.pick([16, 18, 19, 20]), file(t)),
  ]);
}

export function tourDialect(t: Tour): void {
  t.keep('gp');
  if (t.dialect === 'venus') tourVenus(t);
  else if (t.dialect === 'ripes') tourRipes(t);
  else if (t.dialect === 'rars') tourRars(t);
  else wander(t, 32, CONSOLE_VISITS);
  if (!t.random.chance(0.3)) return;
  t.emit('li a0, 3', 'jal zero, last');
  t.routines.push('last:', 'nop');
}
