// The rules for loads and stores through sp and its copies.
import { counted } from '../text/numbers.js';
import type { Access } from './access.js';
import {
  checkAligned,
  checkBounds,
  checkInsideMemory,
  checkSlotBounds,
  checkWritablePointer,
} from './bounds.js';
import type { Fault } from './fault.js';
// prettier-ignore
import {
  FrameWord, frameCaller, frameDataBytes, frameShape, frameSize, isLiveFrame, shapeSlots, slotOffset,
  storedBytes,
} from './frame-layout.js';
import { checkLocal } from './local-bounds.js';
import { READ_ONLY, baseOf } from './pointers.js';
import { Register } from './registers.js';
import type { ObjectSpace } from './space.js';
import { isFrameHeader } from './words.js';

export function locateInFrame(space: ObjectSpace, access: Access, pc: number): void {
  const { memory, registers, stacks } = space;
  const tag = registers.tag(access.register);
  const base = baseOf(tag);
  const target = (registers.value(access.register) + access.offset) | 0;
  const ownsTop = stacks.ownsTop || (space.rules.colours === 'off' && stacks.top !== stacks.root);
  if (access.register === Register.Sp) {
    if (!ownsTop) return locateWithoutOwnFrame(space, access, base);
  } else if (!passesKeyCheck(space, access.register)) {
    if (space.rules.keys === 'on') throw danglingReference(access);
    if (!isFrameHeader(memory.get(base))) return locateInPoppedFrame(space, access, target);
  }

  if (!access.slot && registers.local(access.register) !== 0)
    checkLocal(space, access, base, (target - base) | 0, pc);
  const owned = ownsTop && base === stacks.top;
  const position = (target - base + frameSize(memory, base)) | 0;
  access.inOwnFrame = owned;
  if (access.slot) {
    const shape = frameShape(memory, base);
    access.address = base + slotOffset(shape, position);
    checkSlotBounds(space, access, position, shapeSlots(shape), 'frame');
  } else {
    const size = frameDataBytes(memory, base);
    access.address = target;
    if (position >= size && locateInPublicArea(space, access, frameCaller(memory, base), position - size)) {
      checkMayWritePublicArea(space, access, owned, base, position - size);
    } else {
      checkBounds(space, access, position, size, 'frame');
      checkAligned(space, access, target);
    }
  }
  if (access.writes) checkWritablePointer(access, tag);
  else access.passesReadOnly = (tag & READ_ONLY) !== 0;
}

/** The rule behind `dangling-reference`: the frame that a pointer names still stands, with the pointer's key. */
export function passesKeyCheck({ memory, registers, events }: ObjectSpace, register: number): boolean {
  const passed = isLiveFrame(memory, baseOf(registers.tag(register)), registers.attribute(register));
  events.keyChecked?.(register, passed);
  return passed;
}

/** How much of a frame, from its sp up, the routine that it calls may reach. */
export function publicBytes({ memory, rules }: ObjectSpace, frame: number): number {
  if (rules['public-area'] === 'stores') return storedBytes(memory, frame);
  return rules['public-area'] === 'frame' ? frameDataBytes(memory, frame) : 0;
}

export function danglingReference(access: Access): Fault {
  return access.fault(
    'dangling-reference',
    'the pointer leads into a frame that has been popped',
    'data that must outlive its routine belongs on the heap',
  );
}

/** The exception to bounds: a frame's public area, where its callee finds stack arguments. */
function locateInPublicArea(space: ObjectSpace, access: Access, frame: number, position: number): boolean {
  const { memory } = space;
  if (position < 0 || position + access.width > publicBytes(space, frame)) return false;
  access.address = frame - frameSize(memory, frame) + position;
  access.inOwnFrame = false;
  checkAligned(space, access, access.address);
  return true;
}

/** The rule behind `write-protected`, for a public area. */
function checkMayWritePublicArea(
  space: ObjectSpace,
  access: Access,
  owner: boolean,
  frame: number,
  position: number,
): void {
  if (!access.writes || (owner && (access.register === Register.Sp || access.register === Register.Fp)))
    return;
  // A compiled function's parameters are its own, wherever they lie.
  const parameterBytes = space.stackParameters(space.memory.get(frame + FrameWord.PushedAt)) ?? 0;
  if (position + access.width <= parameterBytes) return;
  throw access.fault(
    'write-protected',
    "the store runs past the top of its frame into the caller's public area, which this pointer may only read",
    "this is usually an overrun; only the frame's owner writes there, through sp or fp",
  );
}

/** Frames are private: a routine with no frame reaches only its caller's public area through sp. */
function locateWithoutOwnFrame(space: ObjectSpace, access: Access, callerFrame: number): void {
  if (!access.slot && locateInPublicArea(space, access, callerFrame, access.offset)) return;
  const open = counted(publicBytes(space, callerFrame), 'byte');
  throw access.fault(
    'frame-state',
    `this routine has no frame, so sp reaches only its caller's public area of ${open}`,
    hintWithoutOwnFrame(access, frameDataBytes(space.memory, callerFrame)),
  );
}

function hintWithoutOwnFrame({ offset, slot, writes }: Access, callerBytes: number): string {
  if (!slot && offset < 0) return 'nothing lies below sp: lower sp first, and then store';
  if (slot || writes || offset >= callerBytes) return 'make a frame first, with push or by lowering sp';
  return 'a stack argument must be stored through sp after the last change to sp: lower sp once, for all of them';
}

/** With keys disabled a dangling pointer reaches whatever now lies where its frame was. */
function locateInPoppedFrame(space: ObjectSpace, access: Access, target: number): void {
  access.address = access.slot ? target & ~3 : target;
  checkInsideMemory(space, access);
  checkAligned(space, access, access.address);
}
