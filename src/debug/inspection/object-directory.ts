import { Fault } from '../../objects/fault.js';
import { FrameWord } from '../../objects/frame-layout.js';
import { isFrameHeader } from '../../objects/words.js';
import type { Machine } from '../../run/machine.js';
import type { FrameView, ObjectView, Value } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { lastAtOrBelow } from '../../text/search.js';

export type Owner = ObjectView | FrameView;

/** Names an object or frame in a way that outlasts collections and travel in time. */
export type Handle =
  /** `ordinal` tells apart the objects of one instruction, as when a service makes `argv`. */
  | { readonly kind: 'heap'; readonly made: number; readonly ordinal: number }
  | { readonly kind: 'static'; readonly base: number }
  | { readonly kind: 'frame'; readonly base: number; readonly pushedAt: number }
  /** The flat machine has only addresses. */
  | { readonly kind: 'memory'; readonly address: number };

/** A data word, by the offset of its first byte, or a slot. */
export interface Field {
  readonly area: 'data' | 'slot';
  readonly offset: number;
}

export const isFrame = (owner: Owner): owner is FrameView => 'sp' in owner;

export const pointsToObject = ({ kind }: Value): boolean =>
  kind === 'ordinary' || kind === 'data-only' || kind === 'split';

/** Lists and names a machine's objects and frames, reading only what is new since it was last asked. */
export class ObjectDirectory {
  private heap: number[] = [];
  private heapEra = '';
  private byAge?: number[];
  private frames: number[] = [];
  private framesMoment = '';

  /** `jumps` changes whenever the machine is restored, and `rewrites` whenever its run takes a new course. */
  constructor(
    readonly machine: Machine,
    private readonly travel: { readonly jumps: number; readonly rewrites: number } = {
      jumps: 0,
      rewrites: 0,
    },
  ) {}

  /** Changes whenever the machine does. */
  get moment(): string {
    const { instructions, processor } = this.machine;
    return `${this.era} ${this.travel.jumps} ${instructions} ${processor.schedule?.state.interventionsDone}`;
  }

  /** Within one era no object moves, so an earlier heap is the start of a later one. */
  private get era(): string {
    return `${this.travel.rewrites} ${this.machine.objectHart?.collector.state.heapCollections}`;
  }

  /** The bases of the heap's objects, in the order in which they were made. */
  get heapBases(): readonly number[] {
    const bases = this.basesByAddress;
    if (!this.hasHoles) return bases;
    const { provenance } = this.machine.objectHart!.space;
    const made = (base: number): number => provenance?.made(base).instruction ?? 0;
    return (this.byAge ??= bases.toSorted((a, b) => made(a) - made(b)));
  }

  get basesByAddress(): readonly number[] {
    const heap = this.machine.objectHart?.space.heap;
    if (!heap) return [];
    const era = this.hasHoles ? `${this.era} ${heap.totals.objects}` : this.era;
    if (era !== this.heapEra) [this.heap, this.heapEra, this.byAge] = [[], era, undefined];
    else if (this.hasHoles) return this.heap;
    this.heap.length = lastAtOrBelow(this.heap, heap.objectRange.end) + 1;
    const from = this.heap.pop();
    for (const base of heap.objectBases(from)) this.heap.push(base);
    return this.heap;
  }

  /** Then a new object may lie anywhere. Otherwise it lies above all others. */
  private get hasHoles(): boolean {
    const hart = this.machine.objectHart;
    return hart?.space.heap.fixed !== undefined && hart.collector.state.heapCollections > 0;
  }

  /** The frames of all stacks, by rising base: within a stack, the newest first. */
  get frameBases(): readonly number[] {
    const stacks = this.machine.objectHart?.stacks;
    if (!stacks || this.framesMoment === this.moment) return this.frames;
    [this.frames, this.framesMoment] = [[], this.moment];
    try {
      for (const number of stacks.state.stacks.keys()) {
        for (const base of stacks.walk(number)) this.frames.push(base);
      }
    } catch (thrown) {
      // A weakened machine may have broken the chain. The frames up to there can still be shown.
      if (!(thrown instanceof Fault)) throw thrown;
    }
    return this.frames;
  }

  /** The object or live frame with this base. */
  ownerAt(base: number): Owner | undefined {
    const { inspector, objectHart: hart } = this.machine;
    if (!inspector || !hart) return undefined;
    const { area } = hart.stacks;
    if (base < area.start || base >= area.end) return inspector.object(base);
    return isFrameHeader(hart.memory.get(base)) ? inspector.frame(base) : undefined;
  }

  /** What a pointer leads to, if that is still there. */
  targetOf(value: Value): Owner | undefined {
    if (value.kind === 'data') return undefined;
    const leads = pointsToObject(value) || (value.kind === 'frame' && value.state === 'live');
    return leads ? this.ownerAt(value.base) : undefined;
  }

  handleOf(owner: Owner): Handle {
    const { base } = owner;
    if (isFrame(owner)) return { kind: 'frame', base, pushedAt: owner.pushedAt };
    const made = this.madeAfter(base);
    if (made === undefined) return { kind: 'static', base };
    const first = this.firstMadeFrom(made);
    return { kind: 'heap', made, ordinal: this.heapBases.indexOf(base, first) - first };
  }

  resolve(handle: Handle): Owner | undefined {
    if (handle.kind === 'memory') return undefined;
    if (handle.kind === 'heap') {
      const base = this.heapBases.at(this.firstMadeFrom(handle.made) + handle.ordinal);
      return base !== undefined && this.madeAfter(base) === handle.made ? this.ownerAt(base) : undefined;
    }
    const pushedAt = this.machine.hart.memory.get(handle.base + FrameWord.PushedAt);
    return handle.kind === 'frame' && pushedAt !== handle.pushedAt ? undefined : this.ownerAt(handle.base);
  }

  /** `$1` for the oldest frame, `#12` for the object that instruction 12 made, or a static object's label. */
  nameOf(owner: Owner): string {
    if (isFrame(owner)) return `$${this.frameBases.length - lastAtOrBelow(this.frameBases, owner.base)}`;
    const handle = this.handleOf(owner);
    return handle.kind === 'heap' ? heapName(handle) : (owner.name ?? hex(owner.base, 1));
  }

  /** How many instructions ran before the one that made a heap object, if the machine keeps that. */
  madeAfter(base: number): number | undefined {
    const space = this.machine.objectHart?.space;
    return space?.heap.holds(base) ? space.provenance?.made(base).instruction : undefined;
  }

  private firstMadeFrom(made: number): number {
    const bases = this.heapBases;
    let [low, high] = [0, bases.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.madeAfter(bases[middle]) ?? 0) < made) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export function heapName({ made, ordinal }: Handle & { kind: 'heap' }): string {
  return ordinal === 0 ? `#${made}` : `#${made}.${ordinal}`;
}
