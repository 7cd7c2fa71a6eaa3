import type { CodeObject, LineTable, Program, ProgramSymbol, Reference } from '../../load/program.js';
import { InputError } from '../../text/input-error.js';
import { type Chunk, addressOf } from '../chunk.js';
import { THREAD_BLOCK } from '../instructions/relocations.js';
import { Mistake, originOf, recall } from '../mistakes.js';
import { AsmSymbol, type Label, Trait } from '../symbols.js';
import type { Assembly } from '../unit.js';
import { doubtCodeBefore, entryLabel, firstInstruction } from './entry.js';
import { rewriteJumpTables } from './jump-tables.js';
import { type Group, groupChunks, layOut } from './layout.js';
import { type Mention, SectionWriter } from './output.js';
import { StaticObjects } from './static-objects.js';

/** gp reaches 2 KiB each way, so by custom it points that far into the data. */
const GLOBAL_POINTER_OFFSET = 0x800;

type Bound = (groups: readonly Group[], end: number) => number;

const startOf =
  (name: string): Bound =>
  (groups, end) =>
    groups.find((it) => it.name === name)?.address ?? end;
const endOfCode: Bound = (groups) =>
  groups.reduce((end, it) => (it.kind === 'code' ? it.address + it.size : end), 0);

/** The names that start-up code expects of a linker. They are plain numbers, which point into no object. */
const PROVIDED: readonly (readonly [string, Bound])[] = [
  ['__global_pointer$', (groups, end) => startOf('.data')(groups, end) + GLOBAL_POINTER_OFFSET],
  ['_etext', endOfCode],
  ['_edata', startOf('.bss')],
  ['__bss_start', startOf('.bss')],
  ['__bss_end', (_, end) => end],
  ['__BSS_END__', (_, end) => end],
  ['_end', (_, end) => end],
];

/** Defines a name for the program, if it uses the name and does not define it. */
function provide({ symbols }: Assembly, name: string): AsmSymbol | undefined {
  const user = symbols.files.find((file) => file.top.names.has(name));
  if (!user || symbols.definitions(name).length > 0) return undefined;
  const symbol = new AsmSymbol(name, user.top);
  symbols.globals.set(name, symbol);
  return symbol;
}

function noCode(assembly: Assembly): InputError {
  const [file] = assembly.reader.files;
  const isEmpty = assembly.reader.files.every(({ text }) => text.trim() === '');
  const hasData = assembly.chunks.some((chunk) => chunk.length > 0);
  return new InputError({
    file: file.name,
    message: isEmpty ? 'the file is empty' : 'the program has no instructions',
    hint: hasData ? "instructions go after a '.text' line" : undefined,
  });
}

function lineTable(code: readonly Group[]): LineTable {
  const chunks = code.flatMap((group) => group.chunks);
  const most = chunks.reduce((sum, { lineRows }) => sum + lineRows.count + 1, 0);
  const [addresses, files, lines] = [0, 1, 2].map(() => new Uint32Array(most));
  let count = 0;
  const add = (address: number, file: number, line: number): void => {
    const row = count > 0 && addresses[count - 1] === address ? count - 1 : count++;
    addresses[row] = address;
    files[row] = file;
    lines[row] = line;
  };
  for (const { address, size, lineRows, pieceBytes } of chunks) {
    lineRows.forEach((offset, piecesBefore, file, line) =>
      add(address + offset + pieceBytes[piecesBefore], file, line),
    );
    if (size > 0) add(address + size, 0, 0);
  }
  return {
    addresses: addresses.subarray(0, count),
    files: files.subarray(0, count),
    lines: lines.subarray(0, count),
  };
}

function references(
  mentions: readonly Mention[],
  code: readonly Group[],
  statics: StaticObjects,
): Reference[] {
  const codeIndex = new Map<Chunk, number>();
  code.forEach(({ chunks }, index) => chunks.forEach((chunk) => codeIndex.set(chunk, index)));
  const found: Reference[] = [];
  for (const { site, kind, label, from } of mentions) {
    const isReachable = kind === 'word' ? statics.indexAt(site, 4) !== undefined : from.kind === 'code';
    if (!isReachable) continue;
    const object = label && statics.indexOf(label);
    const target = object ?? (label && codeIndex.get(label.chunk));
    const shape = kind === 'word' ? 'word' : 'upper';
    if (target === undefined) {
      if (kind === 'auipc') found.push({ site, kind: shape, space: 'absolute', target: 0 });
    } else if (object !== undefined || kind !== 'auipc' || target !== codeIndex.get(from)) {
      found.push({ site, kind: shape, space: object === undefined ? 'code' : 'static', target });
    }
  }
  return found;
}

function symbolOf(label: Label, statics: StaticObjects, declaredSize: number | undefined): ProgramSymbol {
  const { name, chunk } = label;
  const address = addressOf(label);
  const index = statics.indexOf(label);
  if (chunk.kind !== 'code' || index !== undefined) {
    const object = index === undefined ? undefined : statics.all[index];
    return {
      name,
      address,
      size: declaredSize ?? (object?.address === address ? object.size : 0),
      kind: 'data',
    };
  }
  const isRoutine =
    label.is(Trait.Called | Trait.Global | Trait.Function) ||
    (label.is(Trait.AddressTaken) && name[0] !== '.');
  const owner = chunk.codeObject && !/^[.@]/.test(name) ? `${chunk.codeObject.name}.` : '';
  const prefix = name.startsWith(owner) ? '' : owner;
  return { name: prefix + name, address, size: declaredSize ?? 0, kind: isRoutine ? 'routine' : 'label' };
}

function codeObjectOf(
  group: Group,
  assembly: Assembly,
  writer: SectionWriter,
  statics: StaticObjects,
): CodeObject {
  const { name, publicSize, machineMode, context } = group.codeObject!;
  const object = { name, address: group.address, size: group.size, publicSize, machineMode };
  const value = context && writer.evaluateAt(context.object, context.statement);
  if (!value) return object;
  const index = value.base && statics.indexOf(value.base);
  if (index === undefined)
    assembly.mistakes.add(new Mistake('a context must be a data object'), context.statement);
  return { ...object, context: index };
}

/** Words that are jumped to are instructions written by hand, and not a constant. */
function startsCode(label: Label): boolean {
  const first = label.block?.label;
  if (!first?.isLabel() || !label.isLabel()) return false;
  return label.is(Trait.JumpedTo | Trait.Function) && addressOf(label) === addressOf(first);
}

export function link(assembly: Assembly): Program {
  const { mistakes, labels } = assembly;
  const groups = groupChunks(assembly);
  const provided = PROVIDED.map(([name]) => provide(assembly, name));
  const threadChunk = groups.find(({ name }) => name === '.tdata')?.chunks[0];
  const threadBlock =
    threadChunk &&
    provide(assembly, THREAD_BLOCK)?.moveTo({ chunk: threadChunk, offset: 0, piecesBefore: 0 });
  layOut(assembly, groups, (end) => {
    provided.forEach((symbol, i) => symbol && (symbol.value = PROVIDED[i][1](groups, end)));
  });

  const writer = new SectionWriter(assembly, threadBlock && addressOf(threadBlock));
  writer.write(groups);
  const entry = entryLabel(assembly, writer);
  if (entry) doubtCodeBefore(entry, assembly, writer);
  entry?.note(Trait.Called | Trait.JumpedTo);
  for (const label of labels) if (startsCode(label)) label.block!.isCode = true;
  const declaredSize = ({ size }: Label): number | undefined =>
    size && Math.max(0, Number(writer.evaluateAt(size.bytes, size.mark)?.amount ?? 0));
  const statics = new StaticObjects(
    groups.toSorted((a, b) => a.address - b.address),
    declaredSize,
    threadBlock,
  );
  const code = groups.filter((group) => group.codeObject && (group.size > 0 || group.codeObject.statement));
  const codeObjects = code.map((group) => codeObjectOf(group, assembly, writer, statics));
  const symbols = labels
    .filter((label) => label.isLabel() && !label.isTemporary && label.chunk.kind !== 'discarded')
    .map((label) => symbolOf(label, statics, declaredSize(label)))
    .sort((a, b) => a.address - b.address);
  mistakes.throwIfAny();
  if (code.every(({ size }) => size === 0)) throw noCode(assembly);

  const rewrites = rewriteJumpTables(writer, symbols);
  const start = entry ? addressOf(entry) : firstInstruction(code);
  const startsInMachineMode = codeObjects.findLast(({ address }) => address <= start)?.machineMode;
  const { dialect, chunks, reader } = assembly;
  const origin = chunks.find((chunk) => chunk.origin)?.origin;
  const placed = origin && originOf(recall(origin.mark, reader.files));
  return {
    entry: start,
    ...(dialect.name && { dialect: dialect.name }),
    ...(mistakes.warnings.size > 0 && { warnings: [...mistakes.warnings.values()] }),
    ...(entry && dialect.entry === 'global-main' && { returnsToEnd: true }),
    ...(placed && { placedAt: { file: placed.file.index, line: placed.line } }),
    ...(startsInMachineMode && { privilege: 'machine' }),
    sections: writer.sections,
    symbols,
    codeObjects,
    staticObjects: statics.all,
    references: references(writer.mentions, code, statics).sort((a, b) => a.site - b.site),
    ...(rewrites.length > 0 && { rewrites }),
    files: assembly.reader.files.map(({ name, text }) => ({ name, text })),
    lines: lineTable(code),
  };
}
