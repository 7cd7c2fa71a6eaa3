import { Fault, type Shortage } from '../objects/fault.js';
import type { ObjectSpace } from '../objects/space.js';
import { alignUp, counted } from '../text/numbers.js';
import { Compactor } from './compactor.js';
import { KeySweep } from './key-sweep.js';
import { Marker } from './marker.js';
import { rootRanges } from './roots.js';

export type CollectorEvent =
  | {
      readonly kind: 'heap-collection';
      readonly pauseMilliseconds: number;
      readonly liveBytes: number;
      readonly freedBytes: number;
      readonly liveObjects: number;
      readonly liveBoxes: number;
    }
  | { readonly kind: 'sweep-cycle'; readonly oldKey: number; readonly newKey: number }
  | {
      readonly kind: 'key-sweep';
      /** Of its last step, if it ran beside the program. */
      readonly pauseMilliseconds: number;
      readonly keysFreed: number;
      readonly pointersPoisoned: number;
      readonly popCounter: number;
    };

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
}

export interface CollectorState {
  heapCollections: number;
  peakLiveBytes: number;
  poisonedBeforeSweep: number;
}

/** Room for this many times the work of a collection before the next, so that cost per byte is constant. */
const HEAP_GROWTH = 2;

/** Decides when the two collectors run, and reports what they did. */
export class Collector {
  state: CollectorState = { heapCollections: 0, peakLiveBytes: 0, poisonedBeforeSweep: 0 };
  readonly sweep: KeySweep;
  verifier?: Verifier;
  onEvent?: (event: CollectorEvent) => void;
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
    return shortage.resource === 'heap' ? this.makeHeapRoom(shortage.bytes) : this.makeKeyRoom();
  }

  collectHeap(wantedBytes = 0): void {
    const { heap } = this.space;
    this.verifier?.before('heap');
    const started = this.now();
    const usedBefore = heap.usedBytes;
    const roots = rootRanges(this.space);
    this.marker.markFrom(roots);
    const compactor = new Compactor(this.space, this.marker);
    const liveBytes = compactor.cellBytes + compactor.primitiveBytes;
    const scannedBytes = roots.reduce((sum, { start, end }) => sum + end - start, liveBytes);
    const allowance = Math.max(this.options.thresholdBytes, HEAP_GROWTH * scannedBytes);
    const extent = this.options.automatic ? alignUp(liveBytes + wantedBytes + allowance, 16) : heap.size;
    this.sweep.followCells((base) => compactor.forward(base));
    compactor.compact(roots, heap.start + Math.min(heap.size, extent));

    this.state.heapCollections++;
    this.state.peakLiveBytes = Math.max(this.state.peakLiveBytes, liveBytes);
    this.onEvent?.({
      kind: 'heap-collection',
      pauseMilliseconds: this.now() - started,
      liveBytes,
      freedBytes: usedBefore - liveBytes,
      liveObjects: this.marker.liveObjects,
      liveBoxes: this.marker.livePointerBoxes + compactor.primitiveBytes / 4,
    });
    this.verifier?.after?.('heap');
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
    const { stacks } = this.space;
    const { phase, completed } = this.sweep.state;
    const counterBefore = stacks.popCounter;
    this.verifier?.before('keys');
    const started = this.now();
    work();
    const { state, cycle } = this.sweep;
    if (cycle && phase !== 'cycle') this.onEvent?.({ kind: 'sweep-cycle', ...cycle });
    if (state.completed > completed) {
      this.onEvent?.({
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
    return this.onEvent ? performance.now() : 0;
  }

  /** The rule behind `heap-overflow`: only after a collection has failed to make room. */
  private makeHeapRoom(bytes: number): Fault | undefined {
    const { heap } = this.space;
    const { automatic } = this.options;
    if (automatic) this.collectHeap(bytes);
    if (heap.limit - heap.address >= bytes) return undefined;
    const used = `${counted(heap.usedBytes, 'byte')} of its ${counted(heap.size, 'byte')}`;
    return new Fault(
      'heap-overflow',
      `the heap has no room for ${counted(bytes, 'more byte')}: ${used} are ${automatic ? 'live' : 'used'}`,
      { hint: automatic ? 'drop pointers to data that is no longer needed, or raise --heap' : COLLECTOR_OFF },
    );
  }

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
