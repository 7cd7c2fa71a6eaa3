// Calls of the file services, on so few names and descriptors that most meet what an earlier call has made.
import { times, wander, type Argument, type Tour, type Visit } from './tour.js';

const HERE = -100;
const [CREATE, EXCLUSIVE, TRUNCATE, APPEND, NON_BLOCKING] = [0x40, 0x80, 0x200, 0x400, 0x800];
const [FOLDER, NO_FOLLOW, CLOSE_ON_EXEC] = [0x10000, 0x20000, 0x80000];
const [MKDIR, UNLINK, SYMLINK, FCHDIR, FCHMOD, CHMOD, PIPE] = [34, 35, 36, 50, 52, 53, 59].map(
  (number) => 0x5b00 + number,
);

const NAMES = ['a', 'a', 'b', 'c', 'd', 'd', 'e', 'l', 'd/a', 'd/e', 'd/name1'];
// prettier-ignore
const ODD_PATHS = [
  '', '.', '..', '/', 'a/', 'b/', 'd/', 'e//', 'l/', 'l/a', 'a/b', 'd/.', 'd/..', 'd/../a', 'd/e/../', './b', 'b/..', 'dd', 'a.',
  '/tmp', '/tmp/a', '/tmp/d', '/work', '/work/a', '/work/d', '/c', '../tmp/a', '/srv', '/srv/a', '/srv/given', '/srv/given/a',
  '/opt/way', '/opt/way/a', '/dev', '/dev/a', '/dev/null', '/dev/zero', '/dev/full', '/dev/stdin', '/dev/stdout',
  '/dev/stderr',
];
const LONG_NAMES = ['n'.repeat(255), 'n'.repeat(256)];
const LONG_PATHS = [4095, 4096].map((length) => 'a'.padStart(length, '/'));
export const TEXT = 'Zor and Zri, ~~~~ and 0123456789 more';

function path({ random }: Tour): string {
  if (random.chance(0.004)) return random.pick(random.chance(0.9) ? LONG_NAMES : LONG_PATHS);
  return random.pick(random.chance(0.7) ? NAMES : ODD_PATHS);
}

const file = ({ random }: Tour): number =>
  random.chance(0.8) ? random.between(3, 7) : random.pick([0, 0, 0, 1, 2, 8, 9, -1, 1023, 1024]);

const name = (t: Tour): Argument[] => [
  t.random.chance(0.88) ? HERE : t.random.pick([4, 4, file(t)]),
  path(t),
];
const mode = ({ random }: Tour): number => random.pick([0o777, 0o777, 0o644, 0o7755, 0o500, 0o200, 0o100, 0]);
export const size = ({ random }: Tour): number => random.pick([0, 1, 2, 3, 5, 8, 8, 13, 24, 33]);
export const buffer = (t: Tour, bytes = size(t)): Argument[] => [t.room(bytes), bytes];

/** The low half, then the high one. */
function position({ random }: Tour): number[] {
  if (random.chance(0.1))
    return random.pick([
      [-1, -1],
      [-3, -1],
      [0, 1],
      [-1, 0],
      [0, 1 << 21],
    ]);
  return [random.pick([0, 0, 1, 2, 3, 4, 7, 20, 100, 512, 513, random.between(200, 1100)]), 0];
}

function openFlags({ random }: Tour): number {
  const often = [CREATE, CREATE, TRUNCATE, APPEND].filter(() => random.chance(0.25));
  const seldom = [EXCLUSIVE, NON_BLOCKING, FOLDER, NO_FOLLOW, CLOSE_ON_EXEC].filter(() =>
    random.chance(0.12),
  );
  return [...often, ...seldom].reduce(
    (all, flag) => all | flag,
    random.pick([0, 0, 0, 0, 1, 1, 2, 2, 2, 2, 3]),
  );
}

const close: Visit = (t) => t.call(57, file(t));
const write = (t: Tour, descriptor: Argument = file(t)): void => t.call(64, descriptor, TEXT, size(t));
const read = (t: Tour, descriptor: Argument = file(t)): void => t.call(63, descriptor, ...buffer(t));
const list = (t: Tour, folder: Argument = t.random.pick([4, file(t)])): void =>
  t.call(61, folder, ...buffer(t, t.random.pick([23, 24, 48, 56, 100, 200])));
const statusOf = (t: Tour, descriptor: Argument = file(t)): void =>
  t.call(291, descriptor, '', t.random.pick([0x1000, 0x1000, 0x1000, 0]), 0, t.room(256));
const status = (t: Tour, which = name(t)): void =>
  t.call(291, ...which, t.random.pick([0, 0, 0x100, 0x1000]), 0, t.room(256));

function seek(t: Tour, descriptor: Argument = file(t)): void {
  const [[low, high], whence] = [position(t), t.random.pick([0, 0, 0, 1, 1, 2, 2, 3])];
  // RARS's call takes its offset and its start from a1 and a2.
  if (t.random.chance(0.2)) t.call(62, descriptor, low, whence, t.room(8), 0);
  else t.call(62, descriptor, high, low, t.room(8), whence);
}

function setTimes(t: Tour, which: Argument[]): void {
  const time = (): number[] => [
    ...t.random.pick([
      [5, 0],
      [1, 1],
      [-2, -1],
      [7, 0],
      [0, 1 << 20],
    ]),
    t.random.pick([0, 1999, 999_999_999, 1e9, 2 ** 30 - 1, 2 ** 30 - 2]),
    0,
  ];
  t.call(412, ...which, t.random.chance(0.2) ? 0 : t.words(...time(), ...time()));
}

function poll(t: Tour): void {
  const entries = Array.from({ length: t.random.between(1, 4) }, () => [
    file(t),
    t.random.pick([1, 4, 5, 5, 0]) | 0x770000,
  ]);
  t.call(414, t.words(...entries.flat()), entries.length);
}

function control(t: Tour, descriptor: Argument = file(t)): void {
  const command = t.random.pick([0, 1, 1, 2, 3, 3, 4, 1030, 5]);
  const values = command % 1030 ? [0, 1, 2, APPEND, NON_BLOCKING, -1] : [0, 5, 1023, 1024, -1];
  t.call(25, descriptor, command, t.random.pick(values));
  if (command !== 1 && command !== 3)
    t.call(25, command % 1030 ? descriptor : t.result('s6'), command === 4 ? 3 : 1, 0);
}

const ON_DESCRIPTOR: readonly ((t: Tour, descriptor: Argument) => void)[] = [
  ...[write, write, write, read, read, read, seek, seek, list, statusOf, control],
  (t, descriptor) => t.call(67, descriptor, ...buffer(t), ...position(t)),
  (t, descriptor) => t.call(68, descriptor, TEXT, size(t), ...position(t)),
  (t, descriptor) => t.call(46, descriptor, ...position(t)),
  (t, descriptor) =>
    t.call(t.random.pick([82, 23, FCHDIR, t.flat ? t.random.pick([29, 80]) : 82]), descriptor),
  (t, descriptor) => (
    t.random.chance(0.5) ? t.call(FCHMOD, descriptor, mode(t)) : setTimes(t, [descriptor, 0]),
    statusOf(t, descriptor)
  ),
];

const useDescriptor = (t: Tour, descriptor: Argument = file(t)): void =>
  t.random.pick(ON_DESCRIPTOR)(t, descriptor);

function openAndUse(t: Tour): void {
  if (t.random.chance(0.15)) t.call(1024, path(t), t.random.pick([0, 1, 9, 9, 2]));
  else t.call(56, ...name(t), openFlags(t), mode(t));
  const opened = t.result();
  for (let count = t.random.below(4); count > 0; count--) useDescriptor(t, opened);
  if (t.random.chance(0.6)) t.call(57, opened);
}

/** A change to a name, and often a look at what it has done. */
const changing =
  (change: (t: Tour, which: Argument[]) => void): Visit =>
  (t) => {
    const which = name(t);
    change(t, which);
    if (t.random.chance(0.2)) status(t, t.random.chance(0.7) ? which : [HERE, '.']);
  };

function duplicate(t: Tour): void {
  const copy = file(t);
  t.call(24, file(t), copy, t.random.pick([0, CLOSE_ON_EXEC]));
  t.call(25, copy, 1, 0);
}

function useInput(t: Tour): void {
  t.random.pick([seek, seek, read, statusOf, () => t.call(67, 0, ...buffer(t), ...position(t))])(t, 0);
}

/** A folder is read again from its start, after a change. */
function rewind(t: Tour): void {
  list(t, 4);
  t.call(MKDIR, 4, t.random.pick(NAMES), 0o777);
  t.call(62, 4, 0, t.random.below(2), t.room(8), 0);
  t.call(61, 4, ...buffer(t, 200));
}

/** How many bytes are left on the disk. */
function measureDisk(t: Tour): void {
  t.call(46, 3, t.random.between(0, 40) * 32, 0);
  for (let count = 0; count < 2; count++) t.call(68, 3, TEXT, 33, t.random.between(0, 40) * 32, 0);
}

// prettier-ignore
const VISITS: readonly Visit[] = [
  ...times(7, openAndUse), ...times(10, useDescriptor), close, poll, duplicate, status, measureDisk, useInput, useInput, rewind,
  ...times(2, changing((t, which) => t.call(MKDIR, ...which, mode(t)))),
  ...times(3, changing((t, which) => t.call(UNLINK, ...which, t.random.pick([0, 0, 0x200])))),
  ...times(4, changing((t, which) => t.call(276, ...name(t), ...which, t.random.chance(0.05) ? 1 : 0))),
  changing((t, which) => t.call(SYMLINK, path(t), ...which)),
  changing((t, which) => t.call(37, ...name(t), ...which)),
  changing((t, which) => t.call(CHMOD, ...which, mode(t))),
  (t) => { const which = name(t); setTimes(t, which); status(t, which); },
  (t) => t.call(48, ...name(t), t.random.pick([0, 1, 2, 4, 6, 7, 8])),
  (t) => t.call(78, ...(t.random.chance(0.6) ? [HERE, 'l'] : name(t)), ...buffer(t)),
  (t) => (t.random.chance(0.4) ? t.call(49, path(t)) : t.call(166, t.random.pick([0, 0o77, 0o1222]))),
  (t) => t.call(17, ...buffer(t, t.random.pick([5, 6, 7, 8, 10, 11, 24]))),
];

/** More than a pipe holds, or than a device gives at once. */
function flood(t: Tour): void {
  const bytes = 0x10004;
  t.put('a0', bytes);
  t.emit('li a7, 9', 'ecall', 'mv s3, a0');
  const large: Argument = (register) => t.emit(`mv ${register}, s3`);
  t.call(64, 6, large, bytes);
  t.call(64, 6, large, 1);
  t.call(414, t.words(6, 5), 1);
}

/** It begins with file 3, folder 4, and a pipe from 6 to 5. */
export function tourFiles(t: Tour, floods: boolean): void {
  const { random } = t;
  t.call(56, HERE, 'a', CREATE | 2, 0o666);
  write(t, 3);
  t.call(MKDIR, HERE, 'd', 0o777);
  t.call(56, HERE, random.pick(['d', 'd', '.', '/', '/dev']), 0, 0);
  t.call(PIPE, t.room(8), random.pick([0, NON_BLOCKING, CLOSE_ON_EXEC]));
  if (random.chance(0.7))
    t.call(SYMLINK, random.pick(['a', 'd', 'd/', 'b', 'b/', 'l', '/tmp', '/work/d']), HERE, 'l');
  if (floods) flood(t);
  wander(t, 28, VISITS);
  t.call(67, 3, ...buffer(t, 40), 0, 0);
}
