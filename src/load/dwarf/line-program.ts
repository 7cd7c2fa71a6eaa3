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
    // Operations in an instruction, and whether a row starts a statement.
    header.skip(version >= 4 ? 2 : 1);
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
    let [rows, address, file, line] = [[] as Row[], 0, 1, 1];
    const addRow = (shown: number): void => {
      const index = this.files[file];
      rows.push({ address, file: index ?? 0, line: index === undefined ? 0 : Math.max(0, shown) });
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
        yield rows;
        [rows, address, file, line] = [[], 0, 1, 1];
      } else if (opcode === Opcode.Copy) addRow(line);
      else if (opcode === Opcode.AdvancePc) address += body.leb() * addressStep;
      else if (opcode === Opcode.AdvanceLine) line += body.leb(true);
      else if (opcode === Opcode.SetFile) file = body.leb();
      else if (opcode === Opcode.ConstantAddPc) advance(LAST_OPCODE);
      else if (opcode === Opcode.FixedAdvancePc) address += body.unsigned(2);
      else for (let operand = 0; operand < operandCounts[opcode]; operand++) body.leb();
    }
  }
}
