// The colour rules for making and removing frames: everything behind `frame-state` but calls and returns.
import { Fault } from '../../objects/fault.js';
import {
  FrameWord,
  Shape,
  fixedFrameBytes,
  frameCaller,
  frameKey,
  frameShape,
  frameSize,
  isLiveFrame,
} from '../../objects/frame-layout.js';
import { State } from '../../objects/memory.js';
import { Kind, baseOf, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { counted } from '../../text/numbers.js';
import type { ObjectHart } from './hart.js';

function topShape({ memory, stacks }: ObjectHart): number {
  return frameShape(memory, stacks.top);
}

function setTopShape({ memory, stacks }: ObjectHart, shape: number): void {
  memory.set(stacks.top + FrameWord.Shape, shape);
}

/** The entry routine is the one with no caller on this stack. */
export function inEntryRoutine({ memory, stacks }: ObjectHart): boolean {
  return stacks.top === stacks.root || (stacks.ownsTop && frameCaller(memory, stacks.top) === stacks.root);
}

export function ownsFrameOnDemand(hart: ObjectHart): boolean {
  return hart.stacks.ownsTop && (topShape(hart) & (Shape.OnDemand | Shape.Interrupted)) === Shape.OnDemand;
}

/** A trap handler runs on the frame of the routine that it stopped, until it makes its own. */
function onInterruptedFrame(hart: ObjectHart): boolean {
  return hart.machineMode && hart.stacks.ownsTop && (topShape(hart) & Shape.Interrupted) !== 0;
}

function push(hart: ObjectHart, size: number, shape: number): void {
  const { stacks } = hart;
  const borrows = onInterruptedFrame(hart);
  stacks.push(size, borrows ? shape | Shape.Borrowed : shape, hart.pc);
  if (borrows) stacks.flipRaColour();
  if (!(shape & Shape.OnDemand)) hart.observer?.pushed?.(stacks.top);
}

function pop(hart: ObjectHart): void {
  const { stacks } = hart;
  const borrowed = topShape(hart) & Shape.Borrowed;
  hart.observer?.popping?.(stacks.top);
  stacks.removeTop();
  if (borrowed) stacks.flipRaColour();
}

export function popAndCount(hart: ObjectHart): void {
  hart.stacks.advancePopCounter();
  pop(hart);
}

/**
 * Returns whether it made a frame. The entry routine and machine-mode code get an empty one on demand, and so does
 * a compiled leaf that takes the address of a stack parameter.
 */
export function requireOwnFrame(hart: ObjectHart, action: string): boolean {
  const { stacks } = hart;
  if (stacks.ownsTop && stacks.top !== stacks.root) return false;
  if (hart.machineMode || stacks.top === stacks.root || hart.space.stackParameters(hart.pc) !== undefined) {
    push(hart, 0, Shape.OnDemand);
    return true;
  }
  if (!hart.space.checks.colours) return false;
  throw new Fault('frame-state', `a routine needs a frame of its own to ${action}, and this one has none`, {
    hint: 'make one first, with push or by lowering sp',
  });
}

export function pushFixedFrame(hart: ObjectHart, shape: number): void {
  const { memory, stacks } = hart;
  const size = fixedFrameBytes(shape);
  if (ownsFrameOnDemand(hart)) {
    stacks.checkRoom(stacks.top, size);
    // The new frame takes the same address, so it must not take the same key: copies of sp may exist.
    if (frameKey(memory, stacks.top) === memory.get(State.PushKey)) stacks.advancePopCounter();
    stacks.removeTop();
  } else if (stacks.ownsTop && !onInterruptedFrame(hart) && hart.space.checks.colours) {
    throw new Fault('frame-state', 'this routine already has a frame', {
      hint: 'pop it before pushing another',
    });
  }
  push(hart, size, shape);
}

export function popFrame(hart: ObjectHart): void {
  const { stacks } = hart;
  const allowed = hart.space.checks.colours
    ? stacks.ownsTop && !ownsFrameOnDemand(hart)
    : stacks.top !== stacks.root;
  if (!allowed) throw new Fault('frame-state', 'this routine has no frame to pop');
  popAndCount(hart);
}

/** Writes x2. Lowering it makes or grows a frame; raising it shrinks the frame, and pops it at size zero. */
export function moveStackPointer(hart: ObjectHart, source: number): void {
  const { registers, memory, stacks } = hart;
  const tag = registers.tag(source);
  if (hart.machineMode && kindOf(tag) !== Kind.Frame) return startFreshStack(hart);
  checkDerivedFromTop(hart, source);
  const growth = (registers.value(Register.Sp) - registers.value(source)) | 0;
  if (growth === 0) return;
  if (growth > 0 && (!stacks.ownsTop || onInterruptedFrame(hart))) return push(hart, growth, 0);
  if (!stacks.ownsTop && hart.space.checks.colours) {
    throw new Fault('frame-state', 'sp cannot rise: this routine has no frame to shrink or pop', {
      hint: 'only the routine that lowered sp may raise it, so a caller removes its own stack arguments',
    });
  }
  if (topShape(hart) & Shape.Fixed) {
    throw new Fault('frame-state', 'a frame made by push has a fixed size', { hint: 'remove it with pop' });
  }
  const oldSize = frameSize(memory, stacks.top);
  const size = oldSize + growth;
  if (size < 0 || stacks.top === stacks.root) {
    throw new Fault(
      'frame-state',
      `sp cannot rise by ${counted(-growth, 'byte')}: the frame has only ${oldSize}`,
      {
        hint: 'raise sp by as much as this routine lowered it',
      },
    );
  }
  if (size === 0) return popAndCount(hart);
  stacks.resize(size);
  if (!ownsFrameOnDemand(hart)) return;
  setTopShape(hart, 0);
  memory.set(stacks.top + FrameWord.PushedAt, hart.pc);
  hart.observer?.pushed?.(stacks.top);
}

function checkDerivedFromTop({ registers, memory, stacks, space }: ObjectHart, source: number): void {
  const tag = registers.tag(source);
  const key = registers.attribute(source);
  const onTop = tag === registers.tag(Register.Sp);
  if (onTop && key === registers.attribute(Register.Sp)) return;
  if (kindOf(tag) === Kind.Frame && space.checks.keys && !isLiveFrame(memory, baseOf(tag), key)) {
    throw new Fault('dangling-reference', "sp's new value leads into a frame that has been popped", {
      register: source,
    });
  }
  if (onTop) return;
  throw new Fault(
    'frame-state',
    `sp can only take a value derived from the ${stacks.ownsTop ? "routine's own" : 'top'} frame`,
    {
      register: source,
      hint:
        kindOf(tag) === Kind.Frame
          ? undefined
          : 'the machine provides the stack, so a program need not set sp up; boot code that does needs --privilege machine',
    },
  );
}

function startFreshStack(hart: ObjectHart): void {
  const { stacks } = hart;
  if (stacks.state.stacks[stacks.state.running].parked) return stacks.switchTo(stacks.create());
  if (stacks.top !== stacks.root) stacks.advancePopCounter();
  while (stacks.top !== stacks.root) pop(hart);
  if (stacks.ownsTop) stacks.flipRaColour();
}

/**
 * Boot code's `li sp, n` and `la sp, top` end with an addi, which must not fault or stand in a push's way.
 * It may as well be a push that follows a `lui`, so lowering sp makes a frame, but one on demand.
 */
export function finishFreshStack(hart: ObjectHart, growth: number): void {
  if (growth > 0) push(hart, growth, Shape.OnDemand);
}

export function markInterrupted(hart: ObjectHart): void {
  const { stacks } = hart;
  if (!stacks.ownsTop || stacks.top === stacks.root) return;
  setTopShape(hart, topShape(hart) | Shape.Interrupted);
  hart.memory.set(stacks.top + FrameWord.LastCall, hart.pc);
}

export function resumeInterrupted(hart: ObjectHart): void {
  if (ownsFrameOnDemand(hart)) popAndCount(hart);
  if (hart.stacks.ownsTop) setTopShape(hart, topShape(hart) & ~Shape.Interrupted);
}
