import { cellBytesAt, headerOf } from '../objects/cells.js';
import { FrameWord, KeyFlag, frameKey, frameShape, isLiveFrame, keyWord } from '../objects/frame-layout.js';
import { State } from '../objects/memory.js';
import { Kind, baseOf, isPoisoned, jumpMarkOf, kindOf, poisonKey } from '../objects/pointers.js';
import { ROOT_REGISTERS, Register } from '../objects/registers.js';
import type { ObjectSpace } from '../objects/space.js';
import { PointerBox, isPointerBoxHeader, smallWord } from '../objects/words.js';
import { lastAtOrBelow } from '../text/search.js';
import { Traffic } from './traffic.js';

export interface SweepState {
  /** `poisoning` and `cycle` are passes over the heap; between them the next cycle is chosen. */
  phase: 'idle' | 'poisoning' | 'between-cycles' | 'cycle';
  /** The keys that were live at the start, rising. Cycle n gives key n to the frames that had `plan[n]`. */
  plan: number[];
  cyclesBegun: number;
  counterAtStart: number;
  /** The base of the pass's next cell. Cells from `passEnd` on are newer than the pass. */
  cursor: number;
  passEnd: number;
  completed: number;
  pointersPoisoned: number;
}

type Rekey = (base: number, key: number) => number;

function keepingJumpMark(rekey: Rekey, base: number, key: number): number {
  const mark = jumpMarkOf(key);
  const renewed = rekey(base, key ^ mark);
  return isPoisoned(renewed) ? renewed : renewed | mark;
}

/**
 * Recycles keys: live frames get the lowest keys in their old order, and the pop counter comes down. It runs
 * at once (`finish`) or a step at a time beside the program (`step`); docs/collectors.md has the argument.
 */
export class KeySweep {
  state: SweepState = {
    phase: 'idle',
    plan: [],
    cyclesBegun: 0,
    counterAtStart: 0,
    cursor: 0,
    passEnd: 0,
    completed: 0,
    pointersPoisoned: 0,
  };

  readonly traffic = new Traffic();

  constructor(private readonly space: ObjectSpace) {
    space.tagged.keyToStore = (base, key) =>
      this.state.phase === 'idle' || !this.hasBarriers ? key : keepingJumpMark(this.healed, base, key);
  }

  /** Whether stores and pushes take account of a sweep under way. */
  private get hasBarriers(): boolean {
    return this.space.rules['sweep-barriers'] === 'on';
  }

  /** The keys of the cycle in progress. */
  get cycle(): { oldKey: number; newKey: number } | undefined {
    const { phase, plan, cyclesBegun } = this.state;
    return phase === 'cycle' ? { oldKey: plan[cyclesBegun - 1], newKey: cyclesBegun - 1 } : undefined;
  }

  /** Does one piece of work, visiting at most `cells` cells of the heap. */
  step(cells: number): void {
    const { state } = this;
    if (state.phase === 'idle') return this.begin();
    if (state.phase === 'between-cycles') return this.beginNextCycle();
    state.cursor = this.rekeyBoxes(state.cursor, state.passEnd, cells, this.healed);
    if (state.cursor < state.passEnd) return;
    // Registers come last: the program may have loaded an old key from a box that the pass had not reached.
    this.rekeyRegisters(this.healed);
    if (state.phase === 'cycle') {
      for (const base of this.framesWithKey(state.cyclesBegun - 1)) this.setKey(base, state.cyclesBegun - 1);
    }
    state.phase = 'between-cycles';
  }

  /** Sweeps without interruption, in one pass, completing any sweep in progress. */
  finish(beforePop: boolean): void {
    const { memory, stacks, heap } = this.space;
    const { state } = this;
    const frames = stacks.allFrames();
    const keys = this.distinctKeys(frames);
    const highest = keys.length - 1;
    const rank = (key: number): number => lastAtOrBelow(keys, key);
    // Frames pushed or popped during the cycles are the only reason for another pass.
    const settled =
      state.phase === 'between-cycles' &&
      stacks.popCounter === state.counterAtStart &&
      (keys.at(-1) ?? -1) === highest;
    if (!settled) {
      const rekey = (base: number, key: number): number => {
        if (isLiveFrame(memory, base, key)) return rank(frameKey(memory, base));
        // The draft renumbers by key alone, and leaves all other keys as they are.
        return this.space.rules.poisoning === 'on' || keys[rank(key)] !== key
          ? this.poisoned(key)
          : rank(key);
      };
      this.rekeyBoxes(heap.firstBase, heap.address, Infinity, rekey);
      this.rekeyRegisters(rekey);
      for (const base of frames) this.setKey(base, rank(frameKey(memory, base)));
    }
    const counter = highest < 0 ? 0 : this.loweredCounter(this.keyAtStart(keys[highest]), highest, beforePop);
    stacks.state.keysFreed += stacks.popCounter - counter;
    stacks.popCounter = counter;
    Object.assign(state, { phase: 'idle', plan: [], cyclesBegun: 0, completed: state.completed + 1 });
    memory.set(State.SweepActive, 0);
  }

  /** Keeps a pass's place while the heap is compacted. */
  followCells(forward: (base: number) => number): void {
    const { state } = this;
    if (state.phase !== 'poisoning' && state.phase !== 'cycle') return;
    state.cursor = forward(state.cursor);
    state.passEnd = forward(state.passEnd);
  }

  /** The sheet subtracts what the newest frame's key gained. That may be nothing, so there is a floor. */
  private loweredCounter(oldHighest: number, highest: number, beforePop: boolean): number {
    const { popCounter, highestKey } = this.space.stacks;
    const counter = popCounter - (oldHighest - highest);
    if (counter <= highestKey - (highestKey + 1) / 4) return counter;
    // Frames with a pop between their pushes keep distinct keys, so keys run out alike under any schedule.
    return beforePop ? highest : Math.min(counter, highest + 1);
  }

  private keyAtStart(key: number): number {
    return key < this.state.cyclesBegun ? this.state.plan[key] : key;
  }

  private begin(): void {
    const { memory, stacks } = this.space;
    this.state.plan = Array.from(this.distinctKeys(stacks.allFrames()));
    this.state.counterAtStart = stacks.popCounter;
    memory.set(State.SweepActive, 1);
    this.beginPass('poisoning');
  }

  private beginPass(phase: 'poisoning' | 'cycle'): void {
    const { heap } = this.space;
    Object.assign(this.state, {
      phase,
      cursor: heap.firstBase,
      passEnd: heap.firstBase + heap.address - heap.start,
    });
  }

  private beginNextCycle(): void {
    const { memory, stacks } = this.space;
    const { state } = this;
    while (state.plan[state.cyclesBegun] === state.cyclesBegun) state.cyclesBegun++;
    if (state.cyclesBegun === state.plan.length) return this.finish(false);
    const newKey = state.cyclesBegun++;
    const oldKey = state.plan[newKey];
    for (const base of this.framesWithKey(oldKey)) {
      memory.set(base + FrameWord.Key, keyWord(newKey, frameShape(memory, base)) | KeyFlag.Renumbering);
      memory.set(base + FrameWord.OldKey, smallWord(oldKey));
    }
    // The push barrier: until the next pop, new frames belong with these.
    if (this.hasBarriers && stacks.popCounter === oldKey) memory.set(State.PushKey, newKey);
    this.beginPass('cycle');
  }

  /** The key that a pointer should have now: its frame's newest, or poison. */
  private readonly healed: Rekey = (base, key) => {
    const { memory } = this.space;
    return isLiveFrame(memory, base, key) ? frameKey(memory, base) : this.poisoned(key);
  };

  private poisoned(key: number): number {
    if (isPoisoned(key) || this.space.rules.poisoning === 'off') return key;
    this.state.pointersPoisoned++;
    return poisonKey(key, this.state.completed, this.space.keyBits);
  }

  private distinctKeys(frames: readonly number[]): Int32Array {
    const keys = new Int32Array(frames.length);
    // Each frame's key, and its link to the next.
    this.traffic.read += 2 * frames.length;
    frames.forEach((base, index) => (keys[index] = frameKey(this.space.memory, base)));
    return keys.sort().filter((key, index) => index === 0 || key !== keys[index - 1]);
  }

  private framesWithKey(key: number): number[] {
    return this.space.stacks.allFrames().filter((base) => frameKey(this.space.memory, base) === key);
  }

  private setKey(base: number, key: number): void {
    const { memory } = this.space;
    memory.set(base + FrameWord.Key, keyWord(key, frameShape(memory, base)));
    memory.set(base + FrameWord.OldKey, 0);
    this.traffic.add(1, 2);
  }

  /** In memory a frame pointer is always an immediate pointer, so the heap's boxes are all there is to visit. */
  private rekeyBoxes(from: number, end: number, cells: number, rekey: Rekey): number {
    const { memory } = this.space;
    let base = from;
    for (let visited = 0; base < end && visited < cells; visited++, base += cellBytesAt(memory, base)) {
      this.traffic.read++;
      if (!isPointerBoxHeader(headerOf(memory, base))) continue;
      this.traffic.read++;
      const tag = memory.get(base + PointerBox.Tag);
      if (kindOf(tag) !== Kind.Frame) continue;
      const key = memory.get(base + PointerBox.Attribute);
      this.traffic.add(2, 1);
      memory.set(base + PointerBox.Attribute, keepingJumpMark(rekey, baseOf(tag), key));
    }
    return base;
  }

  private rekeyRegisters(rekey: Rekey): void {
    const { registers, stacks } = this.space;
    for (let register = 1; register < ROOT_REGISTERS; register++) {
      const tag = registers.tag(register);
      if (kindOf(tag) !== Kind.Frame || (register === Register.Sp && stacks.top === stacks.root)) continue;
      registers.setAttribute(register, keepingJumpMark(rekey, baseOf(tag), registers.attribute(register)));
    }
  }
}
