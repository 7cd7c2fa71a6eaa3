// DWARF for a program that has none: its lines, its routines, and a type for each static object.
import type { Notes } from '../../load/elf/write-elf.js';
import type { Program, ProgramSymbol } from '../../load/program.js';
import { leb, sized, text, word } from './dwarf-writer.js';

const VERSION = [4, 0];
const ADDRESS_BYTES = 4;
const ASSEMBLY_LANGUAGE = 0x8001;
const AT_ADDRESS = 0x03;

// prettier-ignore
enum Entry { End, Unit, Routine, Variable, Base, Array, Count }

// prettier-ignore
enum Attribute {
  Location = 0x02, Name, Bytes = 0x0b, Lines = 0x10, Start, Length, Language, Folder = 0x1b, Count = 0x37,
  Encoding = 0x3e, Type = 0x49,
}

// prettier-ignore
enum Form { Address = 0x01, Word = 0x06, Text = 0x08, Byte = 0x0b, Reference = 0x13, Offset = 0x17, Expression }

// prettier-ignore
enum Step { Extended, Row, Advance, Line, File }

// prettier-ignore
enum ExtendedStep { End = 1, Address }

// prettier-ignore
enum Encoding { Signed = 5, Character = 8 }

const NAME = [Attribute.Name, Form.Text];
const TYPE = [Attribute.Type, Form.Reference];
const RANGE = [Attribute.Start, Form.Address, Attribute.Length, Form.Word];

/** For each entry: its tag, whether it has children, and its attributes. */
// prettier-ignore
const ABBREVIATIONS = [
  [Entry.Unit, 0x11, 1, ...NAME, Attribute.Folder, Form.Text, Attribute.Language, Form.Word, Attribute.Lines, Form.Offset, ...RANGE],
  [Entry.Routine, 0x2e, 0, ...NAME, ...RANGE],
  [Entry.Variable, 0x34, 0, ...NAME, ...TYPE, Attribute.Location, Form.Expression],
  [Entry.Base, 0x24, 0, ...NAME, Attribute.Encoding, Form.Byte, Attribute.Bytes, Form.Byte],
  [Entry.Array, 0x01, 1, ...TYPE],
  [Entry.Count, 0x21, 0, Attribute.Count, Form.Word],
];

export interface Described {
  readonly program: Program;
  /** At the addresses where they run, as are `start` and `end` of the code. */
  readonly symbols: readonly ProgramSymbol[];
  readonly start: number;
  readonly end: number;
  readonly shift: number;
  /** Where the names of the source files lead from. */
  readonly folder: string;
  /** Whether the symbol with this index starts out as a string. */
  readonly isText: (index: number) => boolean;
}

function information({ program, symbols, start, end, folder, isText }: Described): number[] {
  const body = [...VERSION, ...word(0), ADDRESS_BYTES];
  /** Gives the entry's offset in the unit. */
  const add = (...bytes: number[]): number => 4 + body.push(...bytes) - bytes.length;
  const name = program.files.at(0)?.name ?? 'program';
  add(
    Entry.Unit,
    ...text(name),
    ...text(folder),
    ...[ASSEMBLY_LANGUAGE, 0, start, end - start].flatMap(word),
  );
  const int = add(Entry.Base, ...text('int'), Encoding.Signed, 4);
  const char = add(Entry.Base, ...text('char'), Encoding.Character, 1);
  for (const [index, { name, kind, address, size }] of symbols.entries()) {
    if (size === 0) continue;
    if (kind === 'routine') add(Entry.Routine, ...text(name), ...word(address), ...word(size));
    if (kind !== 'data') continue;
    const [element, count] = size % 4 === 0 && !isText(index) ? [int, size / 4] : [char, size];
    const type =
      count === 1 ? element : add(Entry.Array, ...word(element), Entry.Count, ...word(count), Entry.End);
    add(Entry.Variable, ...text(name), ...word(type), 5, AT_ADDRESS, ...word(address));
  }
  add(Entry.End);
  return sized(body);
}

function lineProgram({ program: { files, lines }, shift }: Described): number[] {
  // The least instruction, one operation in each, all rows are statements, and the special opcodes, which go unused.
  const settings = [1, 1, 1, 0, 1, Step.File + 1, 0, 1, 1, 1];
  const body = [
    ...VERSION,
    ...sized([...settings, 0, ...files.flatMap(({ name }) => [...text(name), 0, 0, 0]), 0]),
  ];
  let [line, isOpen] = [1, false];
  for (let row = 0; row < lines.lines.length; row++) {
    if (!isOpen && lines.lines[row] === 0) continue;
    body.push(Step.Extended, 5, ExtendedStep.Address, ...word(lines.addresses[row] + shift));
    isOpen = lines.lines[row] > 0;
    if (isOpen)
      body.push(
        Step.File,
        ...leb(lines.files[row] + 1),
        Step.Line,
        ...leb(lines.lines[row] - line),
        Step.Row,
      );
    else body.push(Step.Extended, 1, ExtendedStep.End);
    line = lines.lines[row] || 1;
  }
  return sized(body);
}

export const assemblyDwarf = (described: Described): Notes => ({
  '.debug_abbrev': () => [Uint8Array.from([...ABBREVIATIONS.flatMap((entry) => [...entry, 0, 0]), 0])],
  '.debug_info': () => [Uint8Array.from(information(described))],
  '.debug_line': () => [Uint8Array.from(lineProgram(described))],
});
