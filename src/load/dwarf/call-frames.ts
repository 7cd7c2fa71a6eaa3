// From .debug_frame: where sp stood at the call of a routine. Only a machine without frames has to ask.
import { Cursor, MalformedDwarf, asFarAsReadable } from './cursor.js';
import { ADDRESS_BYTES } from './units.js';

export interface FrameBase {
  readonly register: number;
  readonly offset: number;
}

// prettier-ignore
enum Rule {
  Nothing = 0x00, Advance1 = 0x02, Advance2, Advance4, Remember = 0x0a, Recall, Base, BaseRegister, BaseOffset,
  Advance = 0x40, Saved = 0x80, Restored = 0xc0,
}

const COMMON_ENTRY = 0xffffffff;

/** Follows the rules up to `distance` units of code into the routine. */
function follow(rules: Cursor, start: FrameBase, distance: number): FrameBase {
  const remembered: FrameBase[] = [];
  let base = start;
  while (!rules.atEnd && distance >= 0) {
    const byte = rules.unsigned(1);
    const rule: Rule = byte & Rule.Restored || byte;
    if (rule === Rule.Advance) distance -= byte - rule;
    else if (rule >= Rule.Advance1 && rule <= Rule.Advance4)
      distance -= rules.unsigned(1 << (rule - Rule.Advance1));
    else if (rule === Rule.Saved) rules.leb();
    else if (rule === Rule.Remember) remembered.push(base);
    else if (rule === Rule.Recall) base = remembered.pop() ?? base;
    else if (rule === Rule.Base) base = { register: rules.leb(), offset: rules.leb() };
    else if (rule === Rule.BaseRegister) base = { ...base, register: rules.leb() };
    else if (rule === Rule.BaseOffset) base = { ...base, offset: rules.leb() };
    else if (rule !== Rule.Nothing && rule !== Rule.Restored) throw new MalformedDwarf();
  }
  return base;
}

function readCommonEntry(cursor: Cursor): { base: FrameBase; codeUnit: number } {
  const body = cursor.part(cursor.unsigned(4));
  body.skip(4);
  const version = body.unsigned(1);
  if (body.string() !== '') throw new MalformedDwarf();
  // The sizes of an address and a segment.
  if (version >= 4) body.skip(2);
  const codeUnit = body.leb();
  // The unit of data, and the return address's register.
  body.leb(true);
  body.leb();
  return { base: follow(body, { register: 0, offset: 0 }, 0), codeUnit };
}

export function frameBaseAt(section: Uint8Array, address: number): FrameBase | undefined {
  let found: FrameBase | undefined;
  asFarAsReadable(() => {
    for (const cursor = new Cursor(section); !cursor.atEnd && !found;) {
      const body = cursor.part(cursor.unsigned(4));
      const common = body.unsigned(4);
      if (common === COMMON_ENTRY) continue;
      const [start, size] = [body.unsigned(ADDRESS_BYTES), body.unsigned(ADDRESS_BYTES)];
      // The linker leaves the entries of dropped routines at address 0.
      if (start === 0 || address < start || address >= start + size) continue;
      const { base, codeUnit } = readCommonEntry(new Cursor(section, common));
      found = follow(body, base, (address - start) / codeUnit);
    }
  });
  return found && found.register > 0 && found.register < 32 ? found : undefined;
}
