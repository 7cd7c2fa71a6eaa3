// Call-frame information for the object machine, where a header lies between each frame and its caller's.
import { HOST_RETURN } from '../../core/hart.js';
import { Cursor, MalformedDwarf } from '../../load/dwarf/cursor.js';
import { FRAME_HEADER_BYTES, FrameWord, frameSize } from '../../objects/frame-layout.js';
import { Register } from '../../objects/registers.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';
import { leb, sized, word } from './dwarf-writer.js';

// prettier-ignore
enum Rule {
  Undefined = 0x07, Remember = 0x0a, Recall, Base, BaseRegister, BaseOffset, BaseExpression, SignedBase = 0x12,
  SignedBaseOffset, ValueOffset = 0x15, ValueExpression, Saved = 0x80,
}

// prettier-ignore
enum Operator { Dereference = 0x06, Constant = 0x0c, Plus = 0x22, ShiftLeft = 0x24, Literal = 0x30, FromRegister = 0x70 }

const COMMON_ENTRY = 0xffffffff;
const DATA_UNIT = -4;

/** By rule: a digit is a number of so many bytes, `n` a LEB128 number, and `b` a block. */
// prettier-ignore
const OPERANDS = [
  '', '4', '1', '2', '4', 'nn', 'n', 'n', 'n', 'nn', '', '', 'nn', 'n', 'n', 'b', 'nb', 'nn', 'nn', 'n', 'nn', 'nn', 'nb',
];

const padded = (body: number[]): number[] => sized([...body, ...Array<number>(-body.length & 3).fill(0)]);

const commonEntry = (rules: number[]): number[] =>
  padded([...word(COMMON_ENTRY), 1, 0, 1, ...leb(DATA_UNIT), Register.Ra, ...rules]);

/** Each rule that puts the base at sp itself gives way to one of the same length that puts it a header lower. */
function lowerEmptyFrames(section: Uint8Array, start: number, end: number): void {
  const rules = new Cursor(section, start, end);
  const remembered: number[] = [];
  let register: number = Register.Sp;
  while (!rules.atEnd) {
    const at = rules.position;
    const rule: Rule = rules.unsigned(1);
    const shape = rule >= 0x40 ? (rule >> 6 === 2 ? 'n' : '') : OPERANDS.at(rule);
    if (shape === undefined) throw new MalformedDwarf();
    const operands = Array.from(shape, (kind) =>
      kind === 'n' ? rules.leb() : rules.skip(kind === 'b' ? rules.leb() : Number(kind)),
    );
    if (rule === Rule.Remember) remembered.push(register);
    else if (rule === Rule.Recall) register = remembered.pop() ?? register;
    else if (rule === Rule.Base || rule === Rule.BaseRegister) register = operands[0] as number;
    if ((rule !== Rule.Base && rule !== Rule.BaseOffset) || register !== Register.Sp || operands.at(-1) !== 0)
      continue;
    section[at] = rule === Rule.Base ? Rule.SignedBase : Rule.SignedBaseOffset;
    section[rules.position - 1] = -FRAME_HEADER_BYTES / DATA_UNIT;
  }
}

/**
 * A compiler's .debug_frame, mended. A function's base is that of its frame, even before it has one, so that GDB knows
 * the call again; and its caller's sp lies a header above. Throws MalformedDwarf.
 */
export function withFrameHeaders(original: Uint8Array): Uint8Array {
  const header = FRAME_HEADER_BYTES / DATA_UNIT;
  const common = commonEntry([
    Rule.SignedBase,
    Register.Sp,
    ...leb(-header),
    Rule.ValueOffset,
    Register.Sp,
    ...leb(header),
  ]);
  const section = new Uint8Array(original.length + common.length);
  section.set(original);
  section.set(common, original.length);
  for (const cursor = new Cursor(original); !cursor.atEnd;) {
    const start = cursor.position;
    const entry = cursor.part(cursor.unsigned(4));
    if (entry.unsigned(4) === COMMON_ENTRY) continue;
    section.set(word(original.length), start + 4);
    lowerEmptyFrames(section, start + 16, cursor.position);
  }
  return section;
}

// Assembly has no such information, but the machine knows its calls. GDB reads them from a table at addresses that no
// program has: a caller's sp and the return address for each, and at the end the place of the innermost row.
const TABLE_END = 0xfff0_0000;
const ROW_SHIFT = 3;

/** Describes all code from `start` to `end`. An outer call's x0 holds its depth, which picks its row. */
export function framesFromCallTable(start: number, end: number): Uint8Array {
  const block = (operators: number[]): number[] => [operators.length, ...operators];
  const depth = [Operator.FromRegister + Register.Zero, 0];
  const row = [
    Operator.Constant,
    ...word(TABLE_END),
    Operator.Dereference,
    ...depth,
    Operator.Literal + ROW_SHIFT,
    Operator.ShiftLeft,
    Operator.Plus,
  ];
  const rules = [
    [Rule.BaseExpression, ...block(row)],
    [Rule.ValueExpression, Register.Zero, ...block([Operator.FromRegister + Register.Zero, 1])],
    [Rule.Saved + Register.Ra, 1, Rule.Saved + Register.Sp, 2],
    ...Array.from({ length: 29 }, (_, index) => [Rule.Undefined, Register.Root + index]),
  ];
  const entry = (from: number, to: number, own: number[] = []): number[] =>
    padded([...word(0), ...word(from), ...word(to - from), ...own]);
  // The host has no caller.
  const host = entry(HOST_RETURN - 4, HOST_RETURN + 4, [Rule.Undefined, Register.Ra]);
  return Uint8Array.from([...commonEntry(rules.flat()), ...entry(start, end), ...host]);
}

export function callTableWord({ machine, frameBases }: ObjectDirectory, address: number): number | undefined {
  const hart = machine.objectHart!;
  const { stacks, memory } = hart;
  if (address > TABLE_END || address < stacks.area.end) return undefined;
  // Of the running stack, from the newest; the running routine's own is not a caller's.
  const first =
    lastAtOrBelow(frameBases, stacks.top - 1) + 1 + Number(stacks.ownsTop && stacks.top !== stacks.root);
  const callers = Math.max(0, lastAtOrBelow(frameBases, stacks.root) + 1 - first);
  const innermost = TABLE_END - ((callers + 1) << ROW_SHIFT);
  if (address === TABLE_END) return innermost;
  // A row lies just below its place.
  const depth = Math.floor((address - innermost) / 2 ** ROW_SHIFT) + 1;
  if (depth < 0 || depth >= callers)
    return depth === callers ? (address % 8 === 0 ? stacks.root : HOST_RETURN) : undefined;
  const base = frameBases[first + depth];
  if (address % 8 === 0) return base - frameSize(memory, base);
  const call = memory.get(base + FrameWord.LastCall);
  return call + (hart.decodeAt(call)?.length ?? 0);
}
