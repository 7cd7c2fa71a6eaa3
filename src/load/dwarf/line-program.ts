// .debug_line: from addresses to source lines, in versions 2 to 5.
import { Cursor, MalformedDwarf, type DebugSections } from './cursor.js';
import { numberIn, readValue, stringIn } from './forms.js';
import { joinPath, type SourceFiles } from './source-files.js';
import { ADDRESS_BYTES } from './units.js';

export interface Row {
  readonly address: number;
  /** An index into the program's files. */
  readonly file: number;
  /** 0 in the row that ends a sequence. */
  readonly line: number;
}

enum Opcode {
  Extended = 0,
  Copy = 1,
  AdvancePc = 2,
  AdvanceLine = 3,
  SetFile = 4,
  SetColumn = 5,
  NegateStatement = 6,
  ConstantAddPc = 8,
  FixedAdvancePc = 9,
}

enum Extended {
  EndSequence = 1,
  SetAddress = 2,
}

enum Content {
  Path = 1,
  DirectoryIndex = 2,
}

const LAST_OPCODE = 255;
const LONGEST_SEARCH = 256;

interface MarkedRow extends Row {
  readonly column: number;
  readonly isStatement: boolean;
}

/**
 * Optimised code often has the end of a function's last statement under its closing brace, in a row that is no
 * statement. Such a row gets the line of the statement before it. A brace is told from the second line of a long
 * statement by lying no further right than the function's opening.
 */
function withoutClosingBraces(rows: readonly MarkedRow[]): Row[] {
  const [opening] = rows;
  const starts = new Set(rows.filter(({ isStatement }) => isStatement).map(({ line }) => line));
  return rows.map((row, index) => {
    const { address, file, line, column, isStatement } = row;
    const isBrace = column === 1 || (column > 0 && column <= opening.column && !starts.has(line));
    if (isStatement || !isBrace) return row;
    // Statements outside these lines belong to inlined functions.
    const first = file === opening.file && line >= opening.line ? opening.line : 1;
    const statement = rows
      .slice(Math.max(0, index - LONGEST_SEARCH), index)
      .findLast(
        (other) => other.isStatement && other.file === file && other.line >= first && other.line <= line,
      );
    return statement ? { address, file, line: statement.line } : row;
  });
}

interface Listed {
  path: string;
  directory: number;
}

/** Before version 5 a list ends with an empty name, and counts from 1. */
function readOldList(cursor: Cursor, isFiles: boolean, first: string): Listed[] {
  const list = [{ path: first, directory: 0 }];
  for (let path = cursor.string(); path !== ''; path = cursor.string()) {
    const [directory] = isFiles ? [cursor.leb(), cursor.leb(), cursor.leb()] : [0];
    list.push({ path, directory });
  }
  return list;
}

function readDescribedList(cursor: Cursor, sections: DebugSections): Listed[] {
  const fields = Array.from({ length: cursor.unsigned(1) }, () => [cursor.leb(), cursor.leb()]);
  const length = cursor.leb();
  if (length > cursor.end - cursor.position) throw new MalformedDwarf();
  return Array.from({ length }, () => {
    const listed = { path: '', directory: 0 };
    for (const [content, form] of fields) {
      const value = readValue(cursor, form);
      if (content === Content.Path) listed.path = stringIn(value, sections) ?? '';
      if (content === Content.DirectoryIndex) listed.directory = numberIn(value) ?? 0;
    }
    return listed;
  });
}

export class LineProgram {
  /** From the unit's file numbers to the program's. */
  readonly files: readonly (number | undefined)[];
  private readonly addressStep: number;
  private readonly startsAsStatement: boolean;
  private readonly lineBase: number;
  private readonly lineRange: number;
  /** By opcode. The opcodes after these are the special ones. */
  private readonly operandCounts: readonly number[];

  constructor(
    private readonly body: Cursor,
    sections: DebugSections,
    sources: SourceFiles,
    unitDirectory: string,
  ) {
    const version = body.unsigned(2);
    if (version < 2 || version > 5) throw new MalformedDwarf();
    // The sizes of an address and a segment.
    if (version === 5) body.skip(2);
    const header = body.part(body.unsigned(4));
    this.addressStep = header.unsigned(1);
    // Operations in an instruction.
    if (version >= 4) header.skip(1);
    this.startsAsStatement = header.unsigned(1) !== 0;
    this.lineBase = (header.unsigned(1) << 24) >> 24;
    this.lineRange = header.unsigned(1);
    this.operandCounts = [0, ...Array.from({ length: header.unsigned(1) - 1 }, () => header.unsigned(1))];
    if (this.lineRange === 0) throw new MalformedDwarf();

    const directories =
      version === 5 ? readDescribedList(header, sections) : readOldList(header, false, unitDirectory);
    const files = version === 5 ? readDescribedList(header, sections) : readOldList(header, true, '');
    this.files = files.map(({ path, directory }) => {
      const folder = directory === 0 ? '' : (directories.at(directory)?.path ?? '');
      return path === '' ? undefined : sources.indexOf(directories.at(0)?.path ?? '', joinPath(folder, path));
    });
  }

  /** Each sequence covers one stretch of code. */
  *sequences(): Generator<Row[]> {
    const { body, addressStep, lineBase, lineRange, operandCounts } = this;
    let [rows, address, file, line] = [[] as MarkedRow[], 0, 1, 1];
    let [column, isStatement] = [0, this.startsAsStatement];
    const addRow = (shown: number): void => {
      const index = this.files[file];
      const known = index === undefined ? 0 : Math.max(0, shown);
      rows.push({ address, file: index ?? 0, line: known, column, isStatement });
    };
    const advance = (opcode: number): void => {
      address += Math.floor((opcode - operandCounts.length) / lineRange) * addressStep;
    };
    while (!body.atEnd) {
      const opcode = body.unsigned(1);
      if (opcode >= operandCounts.length) {
        advance(opcode);
        addRow((line += lineBase + ((opcode - operandCounts.length) % lineRange)));
      } else if (opcode === Opcode.Extended) {
        const operation = body.part(body.leb());
        const kind = operation.unsigned(1);
        if (kind === Extended.SetAddress) address = operation.unsigned(ADDRESS_BYTES);
        if (kind !== Extended.EndSequence) continue;
        addRow(0);
        yield withoutClosingBraces(rows);
        [rows, address, file, line] = [[], 0, 1, 1];
        [column, isStatement] = [0, this.startsAsStatement];
      } else if (opcode === Opcode.Copy) addRow(line);
      else if (opcode === Opcode.AdvancePc) address += body.leb() * addressStep;
      else if (opcode === Opcode.AdvanceLine) line += body.leb(true);
      else if (opcode === Opcode.SetFile) file = body.leb();
      else if (opcode === Opcode.SetColumn) column = body.leb();
      else if (opcode === Opcode.NegateStatement) isStatement = !isStatement;
      else if (opcode === Opcode.ConstantAddPc) advance(LAST_OPCODE);
      else if (opcode === Opcode.FixedAdvancePc) address += body.unsigned(2);
      else for (let operand = 0; operand < operandCounts[opcode]; operand++) body.leb();
    }
  }
}
