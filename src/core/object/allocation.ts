// Sizes: those that allocations take, and those that queries give.
import { checkNotFreed, notAPointer } from '../../objects/access-rules.js';
import { headerOf, slotCount } from '../../objects/cells.js';
import { Fault } from '../../objects/fault.js';
import { danglingReference, passesKeyCheck } from '../../objects/frame-access-rules.js';
import { frameDataBytes, frameShape, shapeSlots } from '../../objects/frame-layout.js';
import { Kind, baseOf, isObject, kindOf } from '../../objects/pointers.js';
import { ROOT_REGISTERS } from '../../objects/registers.js';
import { cachedSize } from '../../objects/tagged-words.js';
import { HeaderTag, MAX_OBJECT_BYTES, MAX_OBJECT_SLOTS, headerSize, ioBytes } from '../../objects/words.js';
import { grouped } from '../../text/numbers.js';
import type { ObjectHart } from './hart.js';

/** The rule behind `bad-allocation`: a size is data. */
export function sizeAsData({ registers }: ObjectHart, register: number): number {
  if (registers.tag(register) === 0) return registers.value(register);
  throw new Fault('bad-allocation', 'the size is a pointer', { register });
}

/** The rule behind `bad-allocation`: a size fits a header. */
export function allocationSize(hart: ObjectHart, register: number, unit: 'bytes' | 'slots'): number {
  const size = sizeAsData(hart, register);
  const limit = unit === 'bytes' ? MAX_OBJECT_BYTES : MAX_OBJECT_SLOTS;
  if (size >= 0 && size <= limit) return size;
  const problem = size < 0 ? 'is negative' : `is more than the ${grouped(limit)} that a header can hold`;
  throw new Fault('bad-allocation', `a size of ${grouped(size)} ${unit} ${problem}`, { register });
}

/** For a service: an ordinary object, of zeros under any rule. */
export function allocateBlock(
  hart: ObjectHart,
  rd: number,
  bytes: number,
  alignment: number,
  madeAt: number,
): void {
  hart.events.allocating?.(HeaderTag.Ordinary, bytes, 0);
  hart.adopt(rd, hart.space.heap.allocateBlock(bytes, alignment), madeAt);
}

/** π and δ of whatever a register points at. */
export function dimensions(hart: ObjectHart, register: number): { slots: number; bytes: number } {
  const { registers, memory } = hart;
  const tag = registers.tag(register);
  const base = baseOf(tag);
  const access = hart.access.begin(register, 0, 0, false, false);
  switch (kindOf(tag)) {
    case Kind.Data:
      throw notAPointer(access, registers.value(register));
    case Kind.Code:
      return { slots: 0, bytes: 0 };
    case Kind.Io:
      return { slots: 0, bytes: ioBytes(registers.attribute(register)) };
    case Kind.Frame:
      if (hart.space.rules.keys === 'on' && !passesKeyCheck(hart.space, register))
        throw danglingReference(access);
      return { slots: shapeSlots(frameShape(memory, base)), bytes: frameDataBytes(memory, base) };
    default:
      checkNotFreed(access, headerOf(memory, base));
      return { slots: slotCount(memory, base), bytes: headerSize(headerOf(memory, base)) };
  }
}

/** Registers keep an object's size, so they must hear of a change to its header. */
export function refreshRegisters({ registers, memory }: ObjectHart, base: number): void {
  const size = cachedSize(headerOf(memory, base));
  for (let register = 1; register < ROOT_REGISTERS; register++) {
    const tag = registers.tag(register);
    if (baseOf(tag) === base && isObject(tag)) registers.setAttribute(register, size);
  }
}
