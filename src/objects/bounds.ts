// Rules that objects, frames and devices share.
import { counted, grouped } from '../text/numbers.js';
import { Area, type Access } from './access.js';
import { Fault } from './fault.js';
import { READ_ONLY } from './pointers.js';
import type { ObjectSpace } from './space.js';

type Container = 'object' | 'frame';

/** The rule behind `out-of-bounds`: an access stays inside its object or frame, to the byte. */
export function checkBounds(
  space: ObjectSpace,
  access: Access,
  position: number,
  size: number,
  container: Container,
): void {
  if (position >= 0 && position + access.width <= size) return;
  if (space.rules.bounds === 'off') return checkInsideMemory(space, access);
  throw outOfBounds(access, position, size, container);
}

export function outOfBounds(access: Access, position: number, size: number, container: string): Fault {
  const where =
    position < 0
      ? `starts ${counted(-position, 'byte')} before the start`
      : `ends ${counted(position + access.width - size, 'byte')} past the end`;
  const reached =
    access.width === 1 ? `byte ${position}` : `bytes ${position} to ${position + access.width - 1}`;
  const article = container === 'object' || container === 'frame' ? 'a' : 'the';
  return access.fault(
    'out-of-bounds',
    `the access to ${reached} ${where} of ${article} ${grouped(size)}-byte ${container}`,
  );
}

export function checkSlotBounds(
  space: ObjectSpace,
  access: Access,
  slot: number,
  slots: number,
  container: Container,
): void {
  if (slot >= 0 && slot < slots) return;
  if (space.rules.bounds === 'off') return checkInsideMemory(space, access);
  throw access.fault(
    'out-of-bounds',
    `there is no slot ${slot}: the ${container} has ${counted(slots, 'pointer slot')}`,
    slots === 0
      ? 'only split objects and push frames have slots; elsewhere lw and sw move pointers'
      : undefined,
  );
}

/** With a check disabled a program may reach any guest data, but never the simulator's own state. */
export function checkInsideMemory({ map }: ObjectSpace, access: Access): void {
  if (access.address >= map.constants.start && access.address + access.width <= map.heap.end) return;
  throw access.fault('access-fault', 'there is no memory at that address');
}

/** The rule behind `misaligned-access`. */
export function checkAligned({ rules }: ObjectSpace, access: Access, position: number): void {
  if ((position & (access.width - 1)) === 0) return;
  if (rules.misaligned === 'allow' && access.plain && access.area !== Area.Device) return;
  throw access.fault(
    'misaligned-access',
    `an access of ${access.width} bytes must start at a multiple of ${access.width}`,
  );
}

/** The rule behind `write-protected`, for pointers. */
export function checkWritablePointer(access: Access, tag: number): void {
  if ((tag & READ_ONLY) === 0) return;
  throw access.fault(
    'write-protected',
    'the pointer is read-only',
    'it was loaded from a sealed object, or through another read-only pointer',
  );
}
