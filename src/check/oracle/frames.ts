// Frames, calls and returns.
import type { Decoded } from '../../isa/instruction.js';
import { jumpFlat } from './flat.js';
// prettier-ignore
import {
  Stop, ZERO, data, fault, isFixed, need, newFrame, newPointer, pointerTo, viewOf, type Code, type Frame,
  type Stack, type Value,
} from './values.js';
import { A0, HOST, RA, SP, type World } from './world.js';

export const ownsFrameOnDemand = ({ stack, top }: World): boolean =>
  stack.owned && top.shape === 'on-demand' && !top.interrupted;

const onInterruptedFrame = ({ machineMode, stack, top }: World): boolean =>
  machineMode && stack.owned && top.interrupted;

function push(world: World, shape: Frame['shape'], size: number, slots = 0): void {
  world.stack.top = newFrame(shape, size, slots, world.top, onInterruptedFrame(world));
  world.top.parameterBytes = world.parameterBytes;
  world.stack.owned = true;
  notePush(world);
}

/** From sp to the header. */
export function frameBytesOf(frame: Frame): number {
  const hiddenSlots = ['terminal', 'push', 'gate'].indexOf(frame.shape);
  return isFixed(frame)
    ? 16 * Math.ceil((Math.ceil(frame.size / 4) + frame.slotCount + hiddenSlots) / 4)
    : frame.size;
}

function notePush({ top, story, address }: World): void {
  top.pushedAt = address;
  if (top.shape === 'on-demand') return;
  story?.note('pushes bytes', frameBytesOf(top));
  story?.note('has pushed');
}

/** Frames that go together spend one key. */
export function popDownTo(world: World, isKept: (frame: Frame) => boolean): void {
  if (!isKept(world.top)) world.counts.keysSpent++;
  while (!isKept(world.top)) {
    world.story?.note('pops');
    removeTop(world);
  }
}

export function pop(world: World): void {
  const { caller } = world.top;
  popDownTo(world, (frame) => frame === caller || !caller);
}

export function removeTop({ stack, top }: World): void {
  top.popped = true;
  stack.top = top.caller ?? top;
  stack.owned = top.borrowed;
}

/** Returns whether it made one: the entry routine, machine-mode code and a function with stack parameters get an empty frame on demand. */
export function requireOwnFrame(world: World): boolean {
  if (world.stack.owned) return false;
  if (!world.machineMode && world.top.shape !== 'bottom' && world.parameterBytes === undefined)
    fault('frame-state');
  push(world, 'on-demand', 0);
  return true;
}

export function pushFixed(world: World, shape: Frame['shape'], slots: number, size: number): void {
  if (ownsFrameOnDemand(world)) {
    world.counts.framesReplaced++;
    removeTop(world);
  } else if (world.stack.owned && !onInterruptedFrame(world)) fault('frame-state');
  push(world, shape, size, slots);
}

export function popOwnFrame(world: World): void {
  if (!world.stack.owned || ownsFrameOnDemand(world)) fault('frame-state');
  pop(world);
}

export function switchStack(world: World, stack: Stack): void {
  world.stack = stack;
  stack.parked = false;
}

function startFreshStack(world: World): void {
  if (world.stack.parked) return switchStack(world, world.newStack());
  popDownTo(world, ({ shape }) => shape === 'bottom');
  world.stack.owned = false;
}

/** Boot code's `li sp, n` ends with an addi. It does not fault, and if it lowers sp the frame is one on demand. */
export function finishesFreshStack(world: World, { instruction, rd, rs1, immediate }: Decoded): boolean {
  if (rd !== SP || rs1 !== SP || instruction.mnemonic !== 'addi') return false;
  const previous = world.decodeAt(world.pc.code, world.pc.index - 4);
  if (previous?.rd !== SP || !['lui', 'auipc'].includes(previous.instruction.mnemonic)) return false;
  if (!world.machineMode || world.top.shape !== 'bottom') return false;
  if (immediate < 0) push(world, 'on-demand', -immediate);
  return true;
}

/** `csrrw sp, mscratch, sp` resumes the stack whose sp it finds, or makes one, and leaves the running one whole. */
export function swapStacks(world: World): void {
  const [found, left] = [world.csrs.mscratch, world.get(SP)];
  if (found.kind === 'data' || found.target.kind !== 'frame') {
    switchStack(world, world.newStack());
  } else {
    const stack = world.stacks.find(({ top }) => top === found.target && top.low === need(found.index));
    if (stack) switchStack(world, stack);
    else moveStackPointer(world, found);
  }
  world.csrs.mscratch = left;
}

export function resize(frame: Frame, size: number): void {
  frame.size = size;
  frame.low = -size;
  frame.publicBytes = 0;
  // What is given up must read as zero if the frame grows again.
  for (const [number, word] of frame.data) {
    const lostBytes = frame.low - 4 * number;
    if (lostBytes <= 0) continue;
    if (lostBytes >= 4 || word.kind !== 'data') frame.data.delete(number);
    else if (word.bits !== undefined) frame.data.set(number, data(word.bits & (-1 << (8 * lostBytes))));
  }
}

function moveStackPointer(world: World, value: Value): void {
  const { top, stack } = world;
  if (value.kind === 'data' || value.target.kind !== 'frame')
    return world.machineMode ? startFreshStack(world) : fault('frame-state');
  if (value.target.popped) fault('dangling-reference');
  if (value.target !== top || value.readOnly) fault('frame-state');
  const growth = (top.low - need(value.index)) | 0;
  if (growth === 0) return;
  if (growth > 0 && (!stack.owned || onInterruptedFrame(world))) return push(world, 'growable', growth);
  if (!stack.owned || isFixed(top) || top.size + growth < 0) fault('frame-state');
  if (top.size + growth === 0) return pop(world);
  resize(top, top.size + growth);
  if (!ownsFrameOnDemand(world)) return;
  [top.shape, top.parameterBytes] = ['growable', world.parameterBytes];
  notePush(world);
}

export function write(world: World, register: number, value: Value): void {
  if (register === SP && !world.flat) moveStackPointer(world, value);
  else world.put(register, value);
}

/** The code object and index that a pointer names. */
export function codeBehind(value: Value, offset: number): World['pc'] {
  if (value.kind === 'data' || value.target.kind !== 'code' || value.target === HOST)
    fault('bad-jump-target');
  const index = (need(value.index) + offset) & ~1;
  return index >= 0 && index <= value.target.size ? { code: value.target, index } : fault('bad-jump-target');
}

function checkEntry(world: World, code: Code, index: number, calls: boolean): void {
  if (!calls || index >= code.publicSize || index % 4 !== 0) fault('bad-jump-target');
  if (code.machineMode) world.requireMachineMode();
}

export function jump(world: World, target: World['pc'], link: number): void {
  const fromAnotherObject = target.code !== world.pc.code;
  if (target.index % world.jumpAlignment !== 0) fault('misaligned-access');
  if (fromAnotherObject) checkEntry(world, target.code, target.index, link === RA);
  const { code, index } = world.next;
  if (link === RA) {
    requireOwnFrame(world);
    world.story?.note('calls', target.code.address + target.index);
    world.stack.owned = false;
    world.top.waitsAt = world.address;
    const call = { fromAnotherObject };
    world.openCalls?.push(call);
    world.put(RA, newPointer(code, index, false, undefined, call));
  } else {
    world.put(link, pointerTo(code, index));
  }
  world.next = target;
}

export function jumpBy(world: World, offset: number, link: number): void {
  const address = world.address + offset;
  if (world.flat) return jumpFlat(world, address | 0, link);
  const code = world.codeAt(address) ?? fault('bad-jump-target');
  jump(world, { code, index: address - code.address }, link);
}

export function exit(world: World, code: Value): never {
  const exitCode = need(viewOf(code)) & 0xff;
  world.instructions++;
  throw new Stop({ status: 'exited', exitCode });
}

export function returnToCaller(world: World, offset: number, fromLibrary: boolean): void {
  const address = world.get(RA);
  const closesFrame = ownsFrameOnDemand(world);
  if (address.kind === 'data' || !address.call || offset !== 0) fault('bad-return');
  if (world.stack.owned && !closesFrame) fault('frame-state');
  if (fromLibrary && !address.call.fromAnotherObject) fault('frame-state');
  if (world.openCalls && world.openCalls.at(-1) !== address.call)
    throw new Stop({
      status: 'broken',
      reason: 'the rules allow a return that does not match the last call',
    });
  world.story?.note('returns', (address.target as Code).address + need(address.index));
  if (address.target === HOST) exit(world, world.get(A0));
  if (closesFrame) pop(world);
  world.openCalls?.pop();
  world.stack.owned = world.top.shape !== 'bottom';
  world.put(RA, ZERO);
  world.next = codeBehind(address, 0);
}
