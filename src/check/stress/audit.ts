// What only the host sees: statistics, the collectors' events and work, and when memory or keys run out.
import { rootRanges } from '../../gc/roots.js';
import { cellBytesAt } from '../../objects/cells.js';
import type { CollectorEvent } from '../../objects/events.js';
import type { FaultName } from '../../objects/fault.js';
import type { Machine } from '../../run/machine.js';
import { frameBytesOf } from '../oracle/frames.js';
import { step } from '../oracle/oracle.js';
import { cellBytesOf } from '../oracle/system.js';
import type { Frame, Thing } from '../oracle/values.js';
import type { World } from '../oracle/world.js';
import { compareStates, type Survey } from './compare.js';
import { same, within } from './difference.js';

type EventOf<Kind> = Extract<CollectorEvent, { kind: Kind }>;

const sum = <Item>(items: readonly Item[], amount: (item: Item) => number): number =>
  items.reduce((total, item) => total + amount(item), 0);

/** What the collectors have told of one run. */
export class Ledger {
  readonly collections: EventOf<'heap-collection'>[] = [];
  readonly sweeps: EventOf<'key-sweep'>[] = [];
  readonly cycles: EventOf<'sweep-cycle'>[] = [];
  /** The instruction counts at which each collector has worked. */
  readonly moments = { heap: [] as number[], keys: [] as number[] };
  /** The words that the last piece of work read and wrote. */
  traffic = [0, 0];
  lostObjects = 0;
  readonly started = performance.now();

  constructor(machine: Machine) {
    machine.processor.observe({
      collected: (event) => {
        if (event.kind === 'heap-collection') this.collections.push(event);
        else if (event.kind === 'key-sweep') this.sweeps.push(event);
        else this.cycles.push(event);
      },
      worked: (collector, ...traffic) => {
        this.moments[collector].push(machine.instructions);
        this.traffic = traffic;
      },
      reclaimed: () => void this.lostObjects++,
    });
  }
}

/** For any run that the oracle has followed so far. */
export function compareStatistics({ counts, unretired }: World, machine: Machine): void {
  const stats = machine.stats();
  const least = counts.objectBytes + 4 * stats.boxedPrimitives + 16 * stats.boxedPointers;
  same('the count of traps', unretired, stats.traps);
  same('the count of objects', counts.objects, stats.objectsAllocated);
  within('the bytes allocated', least, least + counts.alignmentBytes, stats.bytesAllocated);
  within('the count of pops', counts.keysSpent, counts.keysSpent + counts.framesReplaced, stats.framesPopped);
  same('the frame pointers that were narrowed', counts.narrowed, stats.narrowedPointers);
  same('the frame pointers that were taken', counts.framePointers, stats.framePointers);
}

function checkSchedule({ moments }: Ledger, { settings, instructions }: Machine): void {
  const { gcEvery, gcSeed, sweepEvery } = settings;
  const comesEvery = (what: string, gap: number | undefined, counts: readonly number[]): void => {
    const done = new Set(counts);
    for (let due = gap ?? Infinity; due < instructions; due += gap!)
      if (!done.has(due)) same(`that ${what} comes after ${due} instructions`, true, false);
  };
  comesEvery('a step of the sweep', sweepEvery, moments.keys);
  if (gcSeed === undefined) {
    comesEvery('a collection', gcEvery, moments.heap);
    comesEvery('a step of the sweep', gcEvery, moments.keys);
    return;
  }
  const all = [...moments.heap, ...moments.keys, instructions].sort((a, b) => a - b);
  all.forEach((count, at) => within('a gap in the schedule', 0, 2 * gcEvery!, count - (all[at - 1] ?? 0)));
}

/** Collects the heap. Just what the oracle can reach must be left, with the room that docs/collectors.md promises. */
function checkCollection(world: World, machine: Machine, ledger: Ledger): void {
  machine.collect('collect-heap');
  const { space } = machine.objectHart!;
  const { bases, words, isUnsure } = compareStates(world, machine, true)!;
  const { liveBytes, liveObjects, liveBoxes } = ledger.collections.at(-1)!;
  const rootBytes = sum(rootRanges(space), ({ start, end }) => end - start);
  const { size, fixed, limit, address, start } = space.heap;
  const wanted = Math.max(machine.settings.gcThreshold, 2 * (liveBytes + rootBytes));
  const room = Math.min(
    machine.settings.gc === 'off' ? Infinity : wanted,
    (size - liveBytes) / (fixed ? 2 : 1),
  );
  // Each stretch of lost blocks that keep their addresses counts as a cell that was scanned.
  const spared = fixed && world.program.preset === 'c' ? 32 * ledger.lostObjects : 0;
  within(
    'the room after a collection',
    room - (fixed ? 15 : 0),
    room + 15 + spared,
    fixed?.state.allowance ?? limit - address,
  );
  if (fixed) within('the room for boxes', room - 15, (size - liveBytes) / 2 + 15, limit - address);
  if (isUnsure) return;
  const things = [...bases.keys()].filter(
    (each): each is Thing => each.kind !== 'frame' && each.origin === 'heap',
  );
  const boxes = words.filter(({ form, bits }) => form.startsWith('immediate') && bits >= start);
  const boxBytes = sum(boxes, ({ form }) => (form === 'immediate-pointer' ? 16 : 4));
  const least = boxBytes + sum(things, (thing) => (thing.freed ? 16 : cellBytesOf(thing)));
  const most = boxBytes + sum(things, cellBytesOf) + (fixed ? 0 : world.counts.alignmentBytes);
  const listed = machine
    .objects()
    .slice(world.statics.length)
    .map(({ base }) => base);
  same('the live objects', things.length, liveObjects);
  same('the live boxes', boxes.length, liveBoxes);
  within('the live bytes', least, most, liveBytes);
  same(
    'the objects on the heap',
    things
      .map((thing) => bases.get(thing)!)
      .sort((a, b) => a - b)
      .join(),
    listed.join(),
  );
  same(
    'the objects that were lost',
    world.counts.objects - world.counts.frees - things.filter(({ freed }) => !freed).length,
    ledger.lostObjects,
  );
  // Marking and updating each read the roots and the live data, and a move reads and writes that once more.
  const [read, written] = ledger.traffic;
  const scanned = words.filter(({ form }) => form !== 'raw').length;
  within('the words that a collection reads', 2 * scanned, (2 * rootBytes + 16 * liveBytes) / 4 + 16, read);
  within(
    'the words that a collection writes',
    liveObjects + 2 * liveBoxes,
    (rootBytes + 8 * liveBytes) / 4,
    written,
  );
}

const framesOf = (top: Frame): Frame[] => (top.caller ? [top, ...framesOf(top.caller)] : []);

const keysOf = ({ objectHart, inspector }: Machine): number[] =>
  objectHart!.stacks.allFrames().map((base) => inspector!.frame(base).key);

/** Sweeps the keys. Frames get the lowest, in their old order, and each pointer that dangles is poisoned. */
function checkSweep(world: World, machine: Machine, ledger: Ledger): Survey {
  const before = keysOf(machine);
  const distinct = [...new Set(before)].sort((a, b) => a - b);
  const [highest, mostKeys] = [distinct.length - 1, 2 ** machine.settings.keyBits];
  const lowered = machine.stats().popCounter - (distinct.at(-1)! - highest);
  const counter = highest < 0 ? 0 : lowered < 0.75 * mostKeys ? lowered : Math.min(lowered, highest + 1);
  const isIdle = machine.objectHart!.collector.sweep.state.phase === 'idle';
  machine.collect('sweep-keys');
  if (isIdle) same('the pop counter after a sweep', counter, machine.stats().popCounter);
  const survey = compareStates(world, machine, true)!;
  same('the keys after a sweep', before.map((key) => distinct.indexOf(key)).join(), keysOf(machine).join());
  same('the pop counter', machine.stats().popCounter, ledger.sweeps.at(-1)?.popCounter);
  within('the pop counter', highest, mostKeys - 1, machine.stats().popCounter);
  within(
    'the words that a sweep reads',
    2 * before.length,
    machine.settings.heap + 3 * before.length,
    ledger.traffic[0],
  );
  return survey;
}

function checkTotals({ collections, sweeps, cycles, started }: Ledger, machine: Machine): void {
  const stats = machine.stats();
  const { liveBytes } = collections.at(-1)!;
  same('the count of collections', collections.length, stats.heapCollections);
  same('the peak of live bytes', Math.max(...collections.map((each) => each.liveBytes)), stats.peakLiveBytes);
  same(
    'the bytes freed or live',
    stats.bytesAllocated,
    sum(collections, (each) => each.freedBytes) + liveBytes,
  );
  same('the count of sweeps', sweeps.length, stats.keySweeps);
  same(
    'the keys freed',
    sum(sweeps, (each) => each.keysFreed),
    stats.keysFreed,
  );
  same(
    'the pointers poisoned',
    sum(sweeps, (each) => each.pointersPoisoned),
    stats.pointersPoisoned,
  );
  for (const { oldKey, newKey } of cycles) within("a cycle's new key", 0, oldKey - 1, newKey);
  within(
    'the pauses',
    0,
    performance.now() - started,
    sum([...collections, ...sweeps], (each) => each.pauseMilliseconds),
  );
}

/** For a machine that stands where the oracle does, and will not run on. */
export function audit(world: World, machine: Machine, ledger: Ledger): Survey {
  checkSchedule(ledger, machine);
  checkCollection(world, machine, ledger);
  const survey = checkSweep(world, machine, ledger);
  checkTotals(ledger, machine);
  return survey;
}

const HEADER_BYTES = 32;

/** Each frame starts at a multiple of 16, and so does the host's under them. */
const stackBytesOf = ({ top }: World): number =>
  framesOf(top).reduceRight(
    (bytes, frame) => 16 * Math.ceil(bytes / 16) + HEADER_BYTES + frameBytesOf(frame),
    HEADER_BYTES,
  );

export function checkStackFits(world: World, { settings }: Machine): void {
  within('the bytes of stack in use', 0, settings.stack, stackBytesOf(world));
}

function largestHole(machine: Machine): number {
  const { space } = machine.objectHart!;
  const { start, size } = space.heap.fixed!;
  let [largest, free] = [0, start + 4];
  for (const base of space.heap.objectBases()) {
    largest = Math.max(largest, base - free);
    free = base + cellBytesAt(space.memory, base);
  }
  return Math.max(largest, start + 4 + size - free);
}

/** The oracle runs the instruction that overflowed, and so learns what it needed. That ends its use. */
export function checkOverflow(world: World, machine: Machine, overflow: FaultName): void {
  const { settings, objectHart } = machine;
  const { heap } = objectHart!.space;
  const taken = (): number => world.counts.objectBytes + world.counts.alignmentBytes;
  const [before, keysBefore] = [taken(), world.counts.keysSpent + world.counts.framesReplaced];
  const writesMany = /^(ecall|v)/.test(
    world.decodeAt(world.pc.code, world.pc.index)?.instruction.mnemonic ?? '',
  );
  if (settings.gc === 'off' || step(world)?.status === 'inconclusive') return;
  if (overflow === 'stack-overflow') {
    const lacksKey =
      world.counts.keysSpent + world.counts.framesReplaced > keysBefore &&
      new Set(keysOf(machine)).size === 2 ** settings.keyBits;
    if (!lacksKey)
      within('the bytes of stack that overflow', settings.stack + 1, Infinity, stackBytesOf(world));
    return;
  }
  const objectBytes = taken() - before;
  // An instruction may need a box, and a service or a vector store one for each word that it writes.
  const boxBytes = writesMany ? objectBytes || Infinity : objectBytes > 0 ? 0 : 16;
  if (heap.fixed && objectBytes > largestHole(machine)) return;
  within(
    'the bytes of heap that overflow',
    settings.heap + 1,
    Infinity,
    heap.usedBytes + objectBytes + boxBytes,
  );
}
