// What only the flat machine has: the edges of its memory, code that changes, and a host that Linux or Spike would be.
import { askForNothing } from './console.js';
import { times, wander, type Argument, type Tour, type Visit } from './tour.js';

export const FLAT_HEAP_BYTES = 8192;
export const FLAT_STACK_BYTES = 4096;

/** s2 holds the start of the heap. */
const above =
  (t: Tour, distance: number): Argument =>
  (register) => {
    t.put(register, distance);
    t.emit(`add ${register}, ${register}, s2`);
  };

const END = FLAT_HEAP_BYTES + FLAT_STACK_BYTES;

/** One instruction steps over the start or the end of memory, or from one page to the next. */
function crossEdge(t: Tour): void {
  const { random } = t;
  const access = random.pick([
    'lb',
    'lbu',
    'lh',
    'lhu',
    'lw',
    'sb',
    'sh',
    'sw',
    'sw',
    'lr.w',
    'amoadd.w',
    'sc.w',
  ]);
  const step = random.pick([1, -1]);
  const edge = random.pick([0x10000, above(t, END), above(t, END), above(t, 4096), above(t, 8192)]);
  t.put('t1', edge);
  t.put('t0', 0x8badf00d | 0);
  t.emit(`addi t1, t1, ${step > 0 ? -8 : 0}`);
  t.repeat(7, () => {
    t.emit(
      access.includes('.') ? `${access} t0, ${access === 'lr.w' ? '' : 't0, '}(t1)` : `${access} t0, 2(t1)`,
    );
    t.emit('add t2, t2, t0', `addi t1, t1, ${step}`);
  });
  t.keep('t2');
}

/** `addi t0, t0, 1`, twice, and `jalr zero, 0(t3)`. */
const ROUTINE = [0x00128293, 0x00128293, 0x000e0067];

/** Runs a routine, changes some bytes in or beside it, and runs it again. */
function patchCode(t: Tour): void {
  const { random } = t;
  const own = t.label();
  if (random.chance(0.5)) {
    t.routines.push('nop', `${own}:`, ...ROUTINE.map((word) => `.insn ${word}`), 'nop');
    t.emit(`la s3, ${own}`);
  } else {
    t.put('s3', above(t, random.pick([64, 60, 66, 4096, 4092, 4090, 4094])));
    ROUTINE.forEach((word, at) => (t.put('t1', word), t.emit(`sw t1, ${4 * at}(s3)`)));
  }
  // Each leaves the routine whole: another constant, or another operation in its first word.
  const [store, offset, value] = random.pick([
    ['sb', 3, 0x01],
    ['sb', 7, 0x02],
    ['sh', 2, 0x0032],
    ['sh', 6, 0x0052],
    ['sw', 0, 0x00728293],
    ['sw', 4, 0x0ff2c293],
    ['sb', 1, 0xc2],
    ['sw', -2, 0xc2930000],
    ['sw', -3, 0x13000000],
    ['sh', -1, 0x1300],
    ['sh', 3, 0x9303],
  ] as const);
  t.put('t1', value | 0);
  t.repeat(random.pick([2, 2, 6]), () => {
    t.emit('jalr t3, 0(s3)', 'li t2, 2', `bne s11, t2, ${own}a`, `${store} t1, ${offset}(s3)`, `${own}a:`);
  });
  t.keep('t0');
}

function moveBreak(t: Tour): void {
  const { random } = t;
  const distance = random.pick([-1, 0, 1, 13, FLAT_HEAP_BYTES - 8, FLAT_HEAP_BYTES, FLAT_HEAP_BYTES + 1]);
  if (random.chance(0.6)) t.call(214, above(t, distance));
  t.call(9, random.pick([0, 1, 8, 9, -1]));
}

function writeVector(t: Tour): void {
  const { random } = t;
  const parts = Array.from({ length: random.below(4) }, () => [
    random.chance(0.9) ? t.text('scattered') : 4,
    random.below(6),
  ]);
  t.call(66, random.pick([1, 1, 2, 0, 3]), t.words(...parts.flat(), 0), parts.length);
}

function useBufferAtEdge(t: Tour): void {
  const [reads, start] = [t.random.chance(0.5), t.random.pick([above(t, END - 4), 0xffff, 0])];
  t.call(reads ? 63 : 64, reads ? 0 : 1, start, t.random.pick([0, 1, 4, 5]));
}

function callThroughMemory(t: Tour): void {
  const { random } = t;
  const block = t.define([
    random.pick([64, 64, 64, 57]),
    0,
    random.pick([1, 2]),
    0,
    t.text('proxied'),
    0,
    random.below(8),
    0,
  ]);
  t.emit('la t1, tohost');
  t.put(
    't0',
    random.chance(0.8)
      ? (register) => t.emit(`la ${register}, ${block}`)
      : random.pick([0, 8, above(t, END - 28), above(t, END - 32)]),
  );
  t.emit('sw t0, 0(t1)', 'lw t0, 0(t1)', 'sw zero, 0(t1)');
  t.keep('t0');
}

/** Each leaves t0 as it was, but by another way. */
// prettier-ignore
const DETOURS: readonly ((t: Tour) => string[])[] = [
  () => ['addi t0, t0, 5', 'li t2, 5', 'sub t0, t0, t2'],
  () => ['sw t0, 16(s2)', 'li t0, 0', 'lw t0, 16(s2)'],
  (t) => [`la t2, ${t.define([0x01000001])}`, 'lb t3, 3(t2)', 'mul t0, t0, t3'],
  (t) => ((end) => [t.random.pick([`beq t0, t0, ${end}`, `jal zero, ${end}`]), 'li t0, 0', `${end}:`, 'add t0, t0, zero'])(t.label()),
  (t) => ((end) => [`bne t0, t0, ${end}`, 'xori t0, t0, 1', `${end}:`, 'xori t0, t0, 1'])(t.label()),
  (t) => ((end) => [`jal t2, ${end}`, 'jalr zero, 9(t2)', `${end}:`, 'jalr zero, 0(t2)'])(t.label()),
  (t) => [t.random.pick(['fence.i', 'fence.i', 'csrrs t2, cycle, zero', 'lw t2, 0(t1)', 'lw t2, 4(t1)', 'lw t2, 0(zero)'])],
  (t) => new Array<string>(t.random.between(28, 32)).fill('nop'),
];

/** A command of 64 bits for the console, whose halves come in either order. */
function commandConsole(t: Tour): void {
  const { random } = t;
  const halves = [
    [0, random.pick([0x42, 0x42, 0x42, 0x43, 0])],
    [4, random.pick([0x01010000, 0x01010000, 0x01000000])],
  ];
  if (random.chance(0.4)) halves.reverse();
  t.emit('la t1, tohost');
  halves.slice(0, random.chance(0.9) ? 2 : 1).forEach(([offset, value], at) => {
    t.put('t0', value);
    for (let count = at * random.below(3); count > 0; count--) t.emit(...random.pick(DETOURS)(t));
    t.emit(`sw t0, ${offset}(t1)`);
  });
  t.emit('lw t0, 8(t1)', 'sw zero, 4(t1)', 'sw zero, 0(t1)');
  t.keep('t0');
}

function reserve(t: Tour): void {
  t.emit(
    'lr.w t0, (s2)',
    `addi t1, s2, ${t.random.pick([0, 0, 4])}`,
    'sc.w t0, t1, (t1)',
    'sc.w t1, t0, (t1)',
  );
  t.keep('t0');
  t.keep('t1');
}

const ENDINGS: readonly Visit[] = [
  (t) => t.emit('ret'),
  (t) => (t.put('t0', t.random.pick([1, 7, 511, 513])), t.emit('la t1, tohost', 'sw t0, 0(t1)')),
  (t) => t.emit(`la t0, ${t.define([93, 0, 5, 0, 0, 0, 0, 0])}`, 'la t1, tohost', 'sw t0, 0(t1)'),
  (t) => (
    t.put('t1', t.random.pick([0, above(t, END), above(t, END - 2), above(t, 200)])),
    t.emit('jalr t3, 1(t1)')
  ),
  (t) => (
    t.put('t1', above(t, END - 2)),
    t.emit(`li t0, ${t.random.pick([1, 0x13])}`, 'sh t0, 0(t1)', 'jalr t3, 0(t1)')
  ),
  (t) => (t.emit('jal zero, last'), t.routines.push('last:', 'nop')),
];

export function tourFlatMachine(t: Tour): void {
  t.statics.push('tohost:', '.zero 8', ...(t.random.chance(0.7) ? ['fromhost:', '.zero 8'] : []));
  t.emit('li a0, 0', 'li a7, 214', 'ecall', 'mv s2, a0');
  wander(t, 16, [
    ...[
      ...times(3, crossEdge),
      ...times(3, patchCode),
      moveBreak,
      writeVector,
      useBufferAtEdge,
      callThroughMemory,
    ],
    ...[...times(3, commandConsole), reserve, askForNothing, (each: Tour) => each.call(96)],
  ]);
  t.random.pick(ENDINGS)(t);
}
