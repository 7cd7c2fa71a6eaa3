// The rules behind `frame-state`, for making and removing frames. Those for calls and returns are in control.ts.
import { Fault } from '../../objects/fault.js';
import { passesKeyCheck } from '../../objects/frame-access-rules.js';
import {
  FrameWord,
  Shape,
  fixedFrameBytes,
  frameKey,
  frameShape,
  frameSize,
} from '../../objects/frame-layout.js';
import { State } from '../../objects/memory.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { counted } from '../../text/numbers.js';
import type { ObjectHart } from './hart.js';

function topShape({ memory, stacks }: ObjectHart): number {
  return frameShape(memory, stacks.top);
}

function setTopShape({ memory, stacks }: ObjectHart, shape: number): void {
  memory.set(stacks.top + FrameWord.Shape, shape);
}

export function ownsFrameOnDemand(hart: ObjectHart): boolean {
  return hart.stacks.ownsTop && (topShape(hart) & (Shape.OnDemand | Shape.Interrupted)) === Shape.OnDemand;
}

/** A trap handler runs on the frame of the routine that it stopped, until it makes its own. */
function onInterruptedFrame(hart: ObjectHart): boolean {
  return hart.machineMode && hart.stacks.ownsTop && (topShape(hart) & Shape.Interrupted) !== 0;
}

/** The last checks before a push changes anything. */
function permitPush({ stacks, events }: ObjectHart, base: number, size: number, shape: number): void {
  stacks.checkRoom(base, size);
  events.pushing?.(size, shape);
}

function push(hart: ObjectHart, size: number, shape: number): void {
  const { stacks } = hart;
  const borrows = onInterruptedFrame(hart);
  stacks.push(size, borrows ? shape | Shape.Borrowed : shape, hart.pc);
  if (borrows) stacks.flipRaColour();
  if (!(shape & Shape.OnDemand)) hart.events.pushed?.(stacks.top);
}

function pop(hart: ObjectHart): void {
  const { stacks } = hart;
  const borrowed = topShape(hart) & Shape.Borrowed;
  stacks.removeTop();
  if (borrowed) stacks.flipRaColour();
}

/** The last checks before the frames above `kept` go. Together they spend one key. */
export function permitPops({ stacks, events }: ObjectHart, kept: number): void {
  if (stacks.top === kept) return;
  stacks.requireSpareKey();
  if (!events.popping) return;
  for (const base of stacks.walk(stacks.state.running)) {
    if (base === kept) return;
    events.popping(base);
  }
}

export function popAndCount(hart: ObjectHart): void {
  const { stacks } = hart;
  stacks.requireSpareKey();
  hart.events.popping?.(stacks.top);
  stacks.advancePopCounter();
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
  if (hart.space.rules.colours === 'off') return false;
  throw new Fault('frame-state', `a routine needs a frame of its own to ${action}, and this one has none`, {
    hint: 'make one first, with push or by lowering sp',
  });
}

export function pushFixedFrame(hart: ObjectHart, shape: number): void {
  const { memory, stacks } = hart;
  const size = fixedFrameBytes(shape);
  if (ownsFrameOnDemand(hart)) {
    permitPush(hart, stacks.top, size, shape);
    // The new frame takes the same address, so it must not take the same key: copies of sp may exist.
    if (frameKey(memory, stacks.top) === memory.get(State.PushKey)) stacks.advancePopCounter();
    stacks.removeTop();
  } else if (stacks.ownsTop && !onInterruptedFrame(hart) && hart.space.rules.colours === 'on') {
    throw new Fault('frame-state', 'this routine already has a frame', {
      hint: 'pop it before pushing another',
    });
  } else {
    permitPush(hart, stacks.nextBase, size, shape);
  }
  push(hart, size, shape);
}

export function popFrame(hart: ObjectHart): void {
  const { stacks } = hart;
  const allowed =
    hart.space.rules.colours === 'on'
      ? stacks.ownsTop && !ownsFrameOnDemand(hart)
      : stacks.top !== stacks.root;
  if (!allowed) throw new Fault('frame-state', 'this routine has no frame to pop');
  popAndCount(hart);
}

/** Writes x2. Lowering it makes or grows a frame; raising it shrinks the frame, and pops it at size zero. */
export function moveStackPointer(hart: ObjectHart, source: number): void {
  const { registers, memory, stacks } = hart;
  if (kindOf(registers.tag(source)) !== Kind.Frame) return planFreshStack(hart, source)();
  checkDerivedFromTop(hart, source);
  const growth = (registers.value(Register.Sp) - registers.value(source)) | 0;
  if (growth === 0) return;
  if (growth > 0 && (!stacks.ownsTop || onInterruptedFrame(hart))) {
    permitPush(hart, stacks.nextBase, growth, 0);
    return push(hart, growth, 0);
  }
  if (!stacks.ownsTop && hart.space.rules.colours === 'on') {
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
  if (!ownsFrameOnDemand(hart)) return stacks.resize(size);
  permitPush(hart, stacks.top, size, 0);
  stacks.resize(size);
  setTopShape(hart, 0);
  memory.set(stacks.top + FrameWord.PushedAt, hart.pc);
  hart.events.pushed?.(stacks.top);
}

function notFromTop({ stacks }: ObjectHart, source: number, hint?: string): Fault {
  const frame = stacks.ownsTop ? "routine's own" : 'top';
  return new Fault('frame-state', `sp can only take a value derived from the ${frame} frame`, {
    register: source,
    hint,
  });
}

function checkDerivedFromTop(hart: ObjectHart, source: number): void {
  const { registers, space } = hart;
  const onTop = registers.tag(source) === registers.tag(Register.Sp);
  if (onTop && registers.attribute(source) === registers.attribute(Register.Sp)) return;
  if (space.rules.keys === 'on' && !passesKeyCheck(space, source)) {
    throw new Fault('dangling-reference', "sp's new value leads into a frame that has been popped", {
      register: source,
    });
  }
  if (!onTop) throw notFromTop(hart, source);
}

/** sp gets a value that is no frame pointer. This makes every check, and returns what makes the change. */
export function planFreshStack(hart: ObjectHart, source: number): () => void {
  const { stacks } = hart;
  if (!hart.machineMode) {
    throw notFromTop(
      hart,
      source,
      'the machine provides the stack, so a program need not set sp up; boot code that does needs --privilege machine',
    );
  }
  if (stacks.state.stacks[stacks.state.running].parked) {
    stacks.checkRoomForStack();
    return () => stacks.switchTo(stacks.create());
  }
  permitPops(hart, stacks.root);
  return () => {
    if (stacks.top !== stacks.root) stacks.advancePopCounter();
    while (stacks.top !== stacks.root) pop(hart);
    if (stacks.ownsTop) stacks.flipRaColour();
  };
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
