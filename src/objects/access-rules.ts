// The rules that every load and store obeys. Those for frames are in frame-access-rules.ts, and those
// for what it moves in word-rules.ts.
import { counted, hex } from '../text/numbers.js';
import { Area, type Access } from './access.js';
import { checkAligned, checkBounds, checkSlotBounds, checkWritablePointer } from './bounds.js';
import { firstSlot, headerOf, slotCount } from './cells.js';
import type { Fault } from './fault.js';
import { locateInFrame } from './frame-access-rules.js';
import { Kind, READ_ONLY, baseOf, kindOf } from './pointers.js';
import type { ObjectSpace } from './space.js';
import { HeaderFlag, headerSize, ioBytes } from './words.js';

/** Finds where an access lands, or throws the fault that stops it. */
export function locate(space: ObjectSpace, access: Access, machineMode: boolean, pc: number): void {
  const tag = space.registers.tag(access.register);
  switch (kindOf(tag)) {
    case Kind.Data:
      throw notAPointer(access, space.registers.value(access.register));
    case Kind.Code:
      throw codeAccess(access);
    case Kind.Frame:
      return locateInFrame(space, access, pc);
    case Kind.Io:
      return locateInDevice(space, access, tag);
    default:
      return locateInObject(space, access, tag, machineMode);
  }
}

/** The rule behind `code-access`. */
function codeAccess(access: Access): Fault {
  return access.fault(
    'code-access',
    'code is neither readable nor writable',
    'put data in a data section, such as .data or .rodata',
  );
}

const NULL_PAGE = 4096;

/** The rule behind `null-dereference` and `not-a-pointer`: data never becomes a pointer. */
export function notAPointer(access: Access, value: number): Fault {
  if (value === 0) return access.fault('null-dereference', 'the pointer is null');
  const hint =
    value > 0 && value < NULL_PAGE
      ? 'a small number here is often an offset that was added to null, or an operand in the wrong place'
      : 'there are no absolute addresses, so take a pointer with la, or & in C; shifting, multiplying or copying it in pieces makes it data';
  return access.fault('not-a-pointer', `${hex(value)} is data, and data never becomes a pointer`, hint);
}

/** The rule behind `use-after-free`. */
export function checkNotFreed(access: Access, headerWord: number): void {
  if (headerWord & HeaderFlag.Freed) throw access.fault('use-after-free', 'the object has been freed');
}

/** The rule behind `write-protected`, for objects. */
export function checkWritable(access: Access, tag: number, headerWord: number, machineMode: boolean): void {
  if (kindOf(tag) === Kind.Constant) {
    throw access.fault(
      'write-protected',
      'the object is constant',
      'string literals and .rodata refuse stores',
    );
  }
  if (headerWord & HeaderFlag.Sealed && !machineMode)
    throw access.fault('write-protected', 'the object is sealed');
  checkWritablePointer(access, tag);
}

function locateInObject(space: ObjectSpace, access: Access, tag: number, machineMode: boolean): void {
  const { memory } = space;
  const base = baseOf(tag);
  const headerWord = headerOf(memory, base);
  const position = (space.registers.value(access.register) - base + access.offset) | 0;
  checkNotFreed(access, headerWord);
  if (access.slot) {
    access.address = firstSlot(memory, base) + 4 * position;
    checkSlotBounds(space, access, position, slotCount(memory, base), 'object');
  } else {
    access.address = base + position;
    if (kindOf(tag) >= Kind.DataOnly) access.area = Area.Raw;
    checkBounds(space, access, position, headerSize(headerWord), 'object');
    checkAligned(space, access, position);
  }
  if (access.writes) checkWritable(access, tag, headerWord, machineMode);
  else access.passesReadOnly = ((tag & READ_ONLY) | (headerWord & HeaderFlag.Sealed)) !== 0;
}

function locateInDevice(space: ObjectSpace, access: Access, tag: number): void {
  const position = (space.registers.value(access.register) - baseOf(tag) + access.offset) | 0;
  const size = ioBytes(space.registers.attribute(access.register));
  if (access.slot) throw access.fault('out-of-bounds', 'a device has no pointer slots');
  if (position < 0 || position + access.width > size) {
    throw access.fault('out-of-bounds', `byte ${position} is outside the device's ${counted(size, 'byte')}`);
  }
  access.address = position;
  access.area = Area.Device;
  checkAligned(space, access, position);
  if (access.writes) checkWritablePointer(access, tag);
}
