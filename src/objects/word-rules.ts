// The rules for what an access moves. Every route to memory ends in `permit`: instructions, services and `setjmp`.
import { Area, type Access } from './access.js';
import type { ObjectSpace } from './space.js';
import { isData } from './words.js';

/** The last step before a located access takes effect. */
export function permit(space: ObjectSpace, access: Access): void {
  if (access.writes) checkStoredType(space, access);
  else checkLoadedType(space, access);
  space.events.accessing?.(access);
}

/** The rule behind `type-mismatch`, for loads. */
function checkLoadedType({ memory, rules }: ObjectSpace, access: Access): void {
  if (access.area !== Area.Tagged) return;
  const word = memory.get(access.address);
  if (access.pointersOnly && isData(word) && word !== 0) {
    throw access.fault(
      'type-mismatch',
      'the slot holds data, and lp loads only a pointer or null',
      'rst restores either',
    );
  }
  if (access.isWholeWord || rules['pointer-bytes'] === 'data') return;
  if (isData(word) && isData(memory.get(access.lastAddress))) return;
  throw access.fault(
    'type-mismatch',
    'that word holds a pointer, whose bytes cannot be read',
    'copy pointers whole: with lw and sw, or in C by assignment or memcpy',
  );
}

/** The rule behind `type-mismatch`, for stores. */
function checkStoredType({ registers }: ObjectSpace, access: Access): void {
  const isPointer = registers.tag(access.source) !== 0;
  if (access.pointersOnly && !isPointer && registers.value(access.source) !== 0) {
    throw access.fault(
      'type-mismatch',
      'sp stores only a pointer or null, and this value is data',
      'data goes in the data bytes, with sw',
    );
  }
  if (!isPointer || access.area === Area.Tagged) return;
  throw access.fault(
    'type-mismatch',
    `a pointer cannot be stored in ${access.area === Area.Raw ? 'raw bytes' : 'a device'}`,
    'pointers go in the words of an ordinary object or a frame, or in a slot',
  );
}
