import { counted } from '../text/numbers.js';
import { Fault, Shortage, corruptMemory } from './fault.js';
import { FRAME_HEADER_BYTES, FrameWord, frameCaller, frameKey, frameSize, keyWord } from './frame-layout.js';
import { State, type Memory, type Range } from './memory.js';
import { Kind, baseOf } from './pointers.js';
import { Register, type Registers } from './registers.js';
import type { Rules } from './rules.js';
import { isPrimitiveBox, isSmall, primitiveAddress, smallValue, smallWord } from './words.js';
import { clearForUse } from './zeroing.js';

export interface Stack {
  /** The base of an empty, keyless frame under all others, which stands for the host. */
  readonly root: number;
  /** While another stack runs: the top frame, and whether the routine that left owned it. */
  top: number;
  owned: boolean;
  /** A bumper holds it, so a fresh stack must not take its place. */
  parked: boolean;
}

export interface StacksState {
  stacks: Stack[];
  running: number;
  /** With the pop counter, this gives the number of pops since the start. */
  keysFreed: number;
}

const brokenChain = (): Fault => corruptMemory('the chain of frames is broken');

const RA_COLOUR = 1;
const FRAME_COLOUR = 2;

/** Stacks, their frames and the colours. Who may push or pop is decided in `src/core`. */
export class Stacks {
  state: StacksState = { stacks: [], running: 0, keysFreed: 0 };

  constructor(
    private readonly memory: Memory,
    private readonly registers: Registers,
    readonly area: Range,
    readonly stackBytes: number,
    readonly highestKey: number,
    private readonly rules: Rules,
  ) {
    this.enter(this.create());
  }

  get top(): number {
    return baseOf(this.registers.tag(Register.Sp));
  }

  get root(): number {
    return this.state.stacks[this.state.running].root;
  }

  get popCounter(): number {
    return this.memory.get(State.PopCounter);
  }

  set popCounter(value: number) {
    this.memory.set(State.PopCounter, value);
    this.memory.set(State.PushKey, value);
  }

  get raColour(): number {
    return this.memory.get(State.Colours) & RA_COLOUR;
  }

  get frameColour(): number {
    return this.memory.get(State.Colours) >> 1;
  }

  /** When the colours differ, the running routine owns the top frame. */
  get ownsTop(): boolean {
    return this.raColour !== this.frameColour;
  }

  flipRaColour(): void {
    this.memory.words[State.Colours >> 2] ^= RA_COLOUR;
  }

  checkRoomForStack(): void {
    const { length } = this.state.stacks;
    if (this.area.start + (length + 1) * this.stackBytes <= this.area.end) return;
    throw new Fault('stack-overflow', `there is room for only ${counted(length, 'stack')}`, {
      hint: 'a smaller --stack leaves room for more of them',
    });
  }

  /** Returns the number of a new, empty stack. */
  create(): number {
    const { stacks } = this.state;
    this.checkRoomForStack();
    const end = this.area.start + (stacks.length + 1) * this.stackBytes;
    const root = end - FRAME_HEADER_BYTES;
    this.memory.zero(root, end);
    return stacks.push({ root, top: root, owned: false, parked: false }) - 1;
  }

  switchTo(number: number): void {
    const left = this.state.stacks[this.state.running];
    left.top = this.top;
    left.owned = this.ownsTop;
    this.enter(number);
  }

  topOf(number: number): number {
    return number === this.state.running ? this.top : this.state.stacks[number].top;
  }

  /** The bases of a stack's frames, the newest first. */
  *walk(number: number): Generator<number> {
    const { root } = this.state.stacks[number];
    for (let previous = 0, base = this.topOf(number); base !== root; base = frameCaller(this.memory, base)) {
      if (!(base < root && base > previous)) throw brokenChain();
      yield (previous = base);
    }
  }

  framesOf(number: number): number[] {
    return [...this.walk(number)];
  }

  allFrames(): number[] {
    const bases: number[] = [];
    for (let number = 0; number < this.state.stacks.length; number++) {
      for (const base of this.walk(number)) bases.push(base);
    }
    return bases;
  }

  /** The part of a stack that is in use. All its words, but for frame headers, are valid tagged words. */
  usedRange(number: number): Range {
    const top = this.topOf(number);
    const end = this.state.stacks[number].root + FRAME_HEADER_BYTES;
    return { start: (top - frameSize(this.memory, top)) & ~3, end };
  }

  /** Where the next frame's base will be. */
  get nextBase(): number {
    return (this.registers.value(Register.Sp) - FRAME_HEADER_BYTES) & -16;
  }

  /** The rule behind `stack-overflow`. */
  checkRoom(base: number, size: number): void {
    if (base - size >= this.memory.get(State.StackLimit)) return;
    const depth = counted(this.framesOf(this.state.running).length, 'frame');
    throw new Fault(
      'stack-overflow',
      `a frame of ${counted(size, 'byte')} does not fit on the stack, which holds ${depth} in ${counted(this.stackBytes, 'byte')}`,
      { hint: 'look for a recursion that never ends, or raise --stack' },
    );
  }

  push(size: number, shape: number, pushedAt: number): void {
    const { memory, nextBase: base } = this;
    this.checkRoom(base, size);
    const key = memory.get(State.PushKey);
    clearForUse(memory, this.rules, (base - size) & ~3, base);
    // The padding above the header is cleared too, because collectors scan a stack from end to end.
    memory.zero(base, this.registers.value(Register.Sp) & ~3);
    memory.set(base + FrameWord.Key, keyWord(key, shape));
    memory.set(base + FrameWord.Size, smallWord(size));
    memory.set(base + FrameWord.Caller, this.top);
    memory.set(base + FrameWord.Shape, shape);
    memory.set(base + FrameWord.PushedAt, pushedAt);
    memory.words[State.Colours >> 2] ^= FRAME_COLOUR;
    this.registers.set(Register.Sp, base - size, base | Kind.Frame, key);
  }

  resize(size: number): void {
    const { memory, top } = this;
    this.checkRoom(top, size);
    const sp = top - size;
    const oldSp = this.registers.value(Register.Sp);
    if (sp < oldSp) clearForUse(memory, this.rules, sp & ~3, oldSp & ~3);
    else if (sp & 3) this.clearBytesBelow(sp);
    memory.set(top + FrameWord.Size, smallWord(size));
    memory.set(top + FrameWord.PublicBytes, 0);
    this.pointSpAt(top);
  }

  requireSpareKey(): void {
    if (this.popCounter >= this.highestKey) throw new Shortage('keys');
  }

  /** Spends a key, so that no later frame can pass for one that is about to go. */
  advancePopCounter(): void {
    this.requireSpareKey();
    this.popCounter++;
  }

  /** Removes the top frame. Unless no copy of sp can exist, the pop counter must have advanced first. */
  removeTop(): void {
    const { memory, top } = this;
    const caller = frameCaller(memory, top);
    if (!(caller > top && caller <= this.root && caller % 16 === 0)) throw brokenChain();
    memory.set(top + FrameWord.Key, 0);
    memory.words[State.Colours >> 2] ^= FRAME_COLOUR;
    this.pointSpAt(caller);
  }

  private enter(number: number): void {
    const stack = this.state.stacks[number];
    this.state.running = number;
    stack.parked = false;
    this.memory.set(State.StackLimit, stack.root + FRAME_HEADER_BYTES - this.stackBytes);
    this.pointSpAt(stack.top);
    this.memory.set(State.Colours, this.raColour | ((this.raColour ^ Number(stack.owned)) << 1));
  }

  private pointSpAt(base: number): void {
    const { memory } = this;
    this.registers.set(
      Register.Sp,
      base - frameSize(memory, base),
      base | Kind.Frame,
      frameKey(memory, base),
    );
  }

  /** sp has risen into the middle of a word. The bytes given up must read as zero if the frame grows again. */
  private clearBytesBelow(sp: number): void {
    const { memory } = this;
    const word = memory.get(sp);
    const kept = -1 << (8 * (sp & 3));
    if (isPrimitiveBox(word)) memory.words[primitiveAddress(word) >>> 2] &= kept;
    else memory.set(sp, isSmall(word) ? smallWord(smallValue(word) & kept) : 0);
  }
}
