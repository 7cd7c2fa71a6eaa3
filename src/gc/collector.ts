import { Fault, Shortage } from '../objects/fault.js';
import type { Range } from '../objects/memory.js';
import type { ObjectSpace } from '../objects/space.js';
import { CELL_ALIGNMENT } from '../objects/words.js';
import { alignUp, counted } from '../text/numbers.js';
import { Compactor } from './compactor.js';
import { KeySweep } from './key-sweep.js';
import { Marker } from './marker.js';
import { rootRanges } from './roots.js';

/** Called around each piece of collector work, to check it. */
export interface Verifier {
  before(work: 'heap' | 'keys'): void;
  after?(work: 'heap' | 'keys'): void;
}

export interface CollectorOptions {
  readonly automatic: boolean;
  /** The least that a program may allocate between two collections, while the heap has room. */
  readonly thresholdBytes: number;
  /** How many heap cells one step of a sweep visits. */
  readonly sweepStepCells: number;
  /** The program frees what it is done with, and may count on a block's address staying its own until then. */
  readonly sparesLost?: boolean;
}

export interface CollectorState {
  heapCollections: number;
  peakLiveBytes: number;
  poisonedBeforeSweep: number;
}

/**
 * Room for this many times the work of a collection before the next, so that cost per byte is constant. Beside fixed
 * objects, boxes get more: nearly all die young, and a dead one costs nothing.
 */
const HEAP_GROWTH = 2;
const BOX_GROWTH = 8;

interface Plan {
  readonly extent: number;
  readonly allowance: number;
  readonly sparesLost: boolean;
}

const NOTHING = new Shortage('heap');

/** Decides when the two collectors run, and reports what they did. */
export class Collector {
  state: CollectorState = { heapCollections: 0, peakLiveBytes: 0, poisonedBeforeSweep: 0 };
  readonly sweep: KeySweep;
  verifier?: Verifier;
  private readonly marker: Marker;

  constructor(
    private readonly space: ObjectSpace,
    private readonly options: CollectorOptions,
  ) {
    this.sweep = new KeySweep(space);
    this.marker = new Marker(space);
  }

  /** Makes room for an instruction to start again, or returns the fault that it gets instead. */
  relieve(shortage: Shortage): Fault | undefined {
    return shortage.resource === 'heap' ? this.makeHeapRoom(shortage) : this.makeKeyRoom();
  }

  /** With `lastResort`, or where the heap is tight, freed objects give up the bytes that no pointer leads to. */
  collectHeap(wanted = NOTHING, lastResort = false): void {
    const { heap, events } = this.space;
    const { marker } = this;
    this.verifier?.before('heap');
    const started = this.now();
    const usedBefore = heap.usedBytes;
    const roots = rootRanges(this.space);
    marker.markFrom(roots, false);
    // Now, as the heap cannot be walked once freed objects have shrunk.
    if (events.reclaimed) for (const base of marker.lostObjects()) events.reclaimed(base);
    const isTight = marker.liveBytes + wanted.bytes + wanted.fixedBytes >= heap.size / 2;
    if (marker.keptFreedBytes && (isTight || lastResort)) marker.markFrom(roots, true);
    const compactor = new Compactor(this.space, marker);
    const slidingBytes = compactor.cellBytes + compactor.primitiveBytes;
    const liveBytes = slidingBytes + marker.fixedBytes;
    const { extent, allowance, sparesLost } = this.plan(roots, slidingBytes, wanted);
    const fixedRuns = marker.fixedRuns();
    heap.fixed?.restart(fixedRuns, marker.fixedBytes, allowance, sparesLost && !lastResort);
    this.sweep.followCells((base) => compactor.forward(base));
    compactor.compact(roots, fixedRuns, heap.start + extent);

    marker.traffic.report(events, 'heap');
    this.state.heapCollections++;
    this.state.peakLiveBytes = Math.max(this.state.peakLiveBytes, liveBytes);
    events.collected?.({
      kind: 'heap-collection',
      pauseMilliseconds: this.now() - started,
      liveBytes,
      freedBytes: usedBefore - liveBytes,
      liveObjects: this.marker.liveObjects,
      liveBoxes: this.marker.livePointerBoxes + compactor.primitiveBytes / 4,
    });
    this.verifier?.after?.('heap');
  }

  /** After marking: how far the cells that slide may reach, and what the fixed objects may take, before the next collection. */
  private plan(roots: readonly Range[], slidingBytes: number, wanted: Shortage): Plan {
    const { heap } = this.space;
    const { automatic, thresholdBytes, sparesLost = false } = this.options;
    const { used = 0, spared = 0, sparedStretches = 0 } = heap.fixed?.state ?? {};
    const liveBytes = slidingBytes + this.marker.fixedBytes;
    const walkedBytes = liveBytes + sparedStretches * CELL_ALIGNMENT;
    const scannedBytes = roots.reduce((sum, { start, end }) => sum + end - start, walkedBytes);
    const freeBytes = heap.size - liveBytes - wanted.bytes - wanted.fixedBytes;
    const room = (growth: number): number => {
      const ample = automatic ? Math.max(thresholdBytes, growth * scannedBytes) : freeBytes;
      return Math.max(0, heap.fixed ? Math.min(ample, freeBytes / 2) & -CELL_ALIGNMENT : ample);
    };
    const extent = alignUp(
      slidingBytes + wanted.bytes + room(heap.fixed ? BOX_GROWTH : HEAP_GROWTH),
      CELL_ALIGNMENT,
    );
    const objectBytes = used - (heap.fixed?.room ?? 0) + spared + wanted.fixedBytes;
    return {
      extent: Math.min(heap.slidingSize, extent),
      allowance: wanted.fixedBytes + room(HEAP_GROWTH),
      sparesLost: sparesLost && objectBytes + slidingBytes < heap.size / 2,
    };
  }

  /** A whole key sweep, uninterrupted. */
  sweepKeys(beforePop = false): void {
    this.observeSweep(() => this.sweep.finish(beforePop));
  }

  /** One step of the sweep that runs beside the program; it starts one if none is running. */
  stepSweep(): void {
    this.observeSweep(() => this.sweep.step(this.options.sweepStepCells));
  }

  private observeSweep(work: () => void): void {
    const { stacks, events } = this.space;
    const { phase, completed } = this.sweep.state;
    const counterBefore = stacks.popCounter;
    this.verifier?.before('keys');
    const started = this.now();
    work();
    this.sweep.traffic.report(events, 'keys');
    const { state, cycle } = this.sweep;
    if (cycle && phase !== 'cycle') events.collected?.({ kind: 'sweep-cycle', ...cycle });
    if (state.completed > completed) {
      events.collected?.({
        kind: 'key-sweep',
        pauseMilliseconds: this.now() - started,
        keysFreed: counterBefore - stacks.popCounter,
        pointersPoisoned: state.pointersPoisoned - this.state.poisonedBeforeSweep,
        popCounter: stacks.popCounter,
      });
      this.state.poisonedBeforeSweep = state.pointersPoisoned;
    }
    this.verifier?.after?.('keys');
  }

  private now(): number {
    return this.space.events.collected ? performance.now() : 0;
  }

  /** The rule behind `heap-overflow`: only after a collection has failed to make room. */
  private makeHeapRoom(wanted: Shortage): Fault | undefined {
    const { heap } = this.space;
    const { automatic } = this.options;
    const bytes = wanted.bytes + wanted.fixedBytes;
    const fits = (): boolean =>
      heap.usedBytes + bytes <= heap.size && heap.hasRoom(wanted.bytes, wanted.fixedBytes);
    if (automatic) this.collectHeap(wanted);
    if (automatic && heap.fixed && !fits()) this.collectHeap(wanted, true);
    if (fits()) return undefined;
    const used = `${counted(heap.usedBytes, 'byte')} of its ${counted(heap.size, 'byte')}`;
    const scattered =
      automatic && heap.usedBytes + bytes <= heap.size ? ', and the rest is in smaller pieces' : '';
    return new Fault(
      'heap-overflow',
      `the heap has no room for ${counted(bytes, 'more byte')}: ${used} are ${automatic ? 'live' : 'used'}${scattered}`,
      { hint: automatic ? 'drop pointers to data that is no longer needed, or raise --heap' : COLLECTOR_OFF },
    );
  }

  /** The rule behind `stack-overflow`, for keys: only after a sweep has failed to free one. */
  private makeKeyRoom(): Fault | undefined {
    const { stacks, keyBits } = this.space;
    const { automatic } = this.options;
    if (automatic) this.sweepKeys(true);
    if (stacks.popCounter < stacks.highestKey) return undefined;
    return new Fault('stack-overflow', `the pop counter overflows its ${keyBits} bits`, {
      hint: automatic
        ? 'live frames hold every key, so no sweep can free one; raise --key-bits'
        : COLLECTOR_OFF,
    });
  }
}

const COLLECTOR_OFF = 'the collectors are off (--gc off), so nothing is recycled';
