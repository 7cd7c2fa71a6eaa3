// Puts a program into the flat machine's memory: its sections where they were linked, then a heap and a stack.
import { deviceHint, dialectNamed, type Dialect, type MemoryMap } from '../core/dialects.js';
import { flatSlotBytes } from '../core/flat/code.js';
import type { FlatHartParts } from '../core/flat/hart.js';
import {
  FLAT_PAGE_BYTES,
  FlatMemory,
  WINDOW_START,
  outerPool,
  type FlatLayout,
} from '../core/flat/memory.js';
import { HOST_RETURN } from '../core/hart.js';
import { Memory, type Range } from '../objects/memory.js';
import { Register, Registers } from '../objects/registers.js';
import { InputError } from '../text/input-error.js';
import { alignUp, hex } from '../text/numbers.js';
import type { Program, Section } from './program.js';

const MAX_WINDOW_BYTES = 2 ** 31 - WINDOW_START - 0x10000;

const MAX_OUTER_BYTES = 512 << 20;
/** For a dialect in which every address is memory. */
const SPARE_OUTER_BYTES = 64 << 20;

/** A dialect's data start on a multiple of this, and its stack ends on one. */
const MAP_SEGMENT_BYTES = 0x10000;

/** Code sections this close together are decoded as one block, so that jumps between them stay fast. */
const CODE_GAP_BYTES = 0x10000;

export interface FlatLoadOptions {
  readonly heapBytes: number;
  readonly stackBytes: number;
  /** All zeros. It is taken if it is large enough, as each new memory costs the host a full collection. */
  readonly reuse?: Memory;
  readonly commandLine: readonly string[];
  readonly environment: readonly string[];
}

function codeRanges({ sections }: Program): Range[] {
  const ranges: { start: number; end: number }[] = [];
  sections.forEach(({ kind, address, size }, index) => {
    if (kind !== 'code') return;
    const last = ranges.at(-1);
    const joins = last && sections[index - 1].kind === 'code' && address - last.end < CODE_GAP_BYTES;
    if (joins) last.end = address + size;
    else ranges.push({ start: address - (address % 2), end: address + size });
  });
  return ranges;
}

const zeroEnded = (text: string): Uint8Array => new TextEncoder().encode(`${text}\0`);

/** What a dialect passes in a0 and a1. */
export const argumentTexts = ({ arguments: rule }: Dialect, commandLine: readonly string[]): Uint8Array[] =>
  rule ? commandLine.slice(rule.withName ? 0 : 1).map(zeroEnded) : [];

/** Each lies below the one before. Returns their addresses. */
function pushStrings(flat: FlatMemory, texts: readonly Uint8Array[], top: number): number[] {
  return texts.map((bytes) => {
    top -= bytes.length;
    if (top - 4 * texts.length - 64 < flat.start)
      throw new InputError({ message: 'the arguments do not fit in memory' });
    flat.storeBytes(top, bytes);
    return top;
  });
}

function storeWords(flat: FlatMemory, address: number, words: readonly number[]): void {
  words.forEach((word, index) => flat.store(address + 4 * index, 4, word));
}

/** Lays out argc, argv, the environment and an empty list of auxiliary values, as Linux does. */
function startLikeLinux(
  flat: FlatMemory,
  registers: Registers,
  { commandLine, environment }: FlatLoadOptions,
): void {
  const top = flat.start + flat.size - 64;
  const pointers = pushStrings(flat, [...commandLine, ...environment].map(zeroEnded), top);
  const words = [commandLine.length, ...pointers.toSpliced(commandLine.length, 0, 0), 0, 0, 0];
  const sp = ((pointers.at(-1) ?? top) - 4 * words.length) & -16;
  storeWords(flat, sp, words);
  registers.setData(Register.Sp, sp);
  registers.setData(Register.Ra, HOST_RETURN);
}

function startLikeDialect(
  flat: FlatMemory,
  registers: Registers,
  program: Program,
  commandLine: readonly string[],
): void {
  const dialect = dialectNamed(program.dialect);
  const { sp, gp } = dialect.map!;
  registers.setData(Register.Sp, sp);
  registers.setData(Register.Root, gp);
  // A return from main then runs off the end of the code.
  if (program.returnsToEnd) registers.setData(Register.Ra, codeRanges(program).at(-1)!.end);
  const texts = argumentTexts(dialect, commandLine);
  if (!dialect.arguments || texts.length === 0) return;
  const { stringsEnd, pushesCount } = dialect.arguments;
  const pointers = pushStrings(flat, texts, stringsEnd);
  const list = Math.min(sp + 4, pointers.at(-1)! & -4) - 4 * (pointers.length + 1);
  if (pushesCount) storeWords(flat, list - 4, [texts.length]);
  storeWords(flat, list, pointers);
  registers.setData(Register.Sp, pushesCount ? list - 4 : list);
  registers.setData(Register.A0, texts.length);
  registers.setData(Register.A1, list);
}

interface Ranges extends Pick<FlatLayout, 'window' | 'outer' | 'outerBytes'> {
  readonly heap: Range;
}

const pageOf = (address: number): number => address - (address % FLAT_PAGE_BYTES);
const endOf = (sections: readonly Section[], least: number): number =>
  sections.reduce((end, { address, size }) => Math.max(end, address + size), least);

/** The pages of the sections that lie below the window. */
function pagesBelow({ sections }: Program, start: number): Pick<Ranges, 'outer' | 'outerBytes'> {
  const outer: { start: number; end: number }[] = [];
  for (const { address, size } of sections.filter(({ address }) => address < start)) {
    const end = alignUp(address + size, FLAT_PAGE_BYTES);
    const last = outer.at(-1);
    if (last && last.end >= pageOf(address)) last.end = end;
    else outer.push({ start: pageOf(address), end });
  }
  return { outer, outerBytes: outer.reduce((sum, { start, end }) => sum + end - start, 0) };
}

function usualRanges(program: Program, { heapBytes, stackBytes }: FlatLoadOptions): Ranges {
  const { sections, entry } = program;
  const heapStart = alignUp(endOf(sections, sections.at(0)?.address ?? entry), FLAT_PAGE_BYTES);
  const heap = { start: heapStart, end: heapStart + heapBytes };
  const end = alignUp(heap.end + stackBytes, FLAT_PAGE_BYTES);
  const first = sections.find(({ address }) => end - pageOf(address) <= MAX_WINDOW_BYTES) ?? sections.at(0);
  const start = pageOf(first?.address ?? entry);
  return { ...pagesBelow(program, start), window: { start, end }, heap };
}

function mappedRanges(program: Program, map: MemoryMap, { heapBytes, stackBytes }: FlatLoadOptions): Ranges {
  const window = { start: map.gp & -MAP_SEGMENT_BYTES, end: alignUp(map.sp, MAP_SEGMENT_BYTES) };
  const heapStart = endOf(program.sections, map.heap);
  const heap = { start: heapStart, end: Math.min(heapStart + heapBytes, window.end - stackBytes) };
  const { outer, outerBytes } = pagesBelow(program, window.start);
  if (!map.isAllMemory) return { outer, outerBytes, window, heap };
  const { devices = 2 ** 32 } = map;
  const all = [
    { start: 0, end: window.start },
    { start: window.end, end: devices },
    { start: devices + MAP_SEGMENT_BYTES, end: 2 ** 32 },
  ];
  return {
    outer: all.filter(({ start, end }) => start < end),
    outerBytes: outerBytes + SPARE_OUTER_BYTES,
    window,
    heap,
  };
}

function checkRanges({ sections }: Program, { outer, outerBytes, window, heap }: Ranges): void {
  const fits = window.end - window.start <= MAX_WINDOW_BYTES && outerBytes <= MAX_OUTER_BYTES;
  const isApart = outer.every(({ start, end }) => end <= window.start || start >= window.end);
  if (fits && isApart && window.end < 2 ** 32 && heap.start <= window.end) return;
  throw new InputError({
    message: `the program lies from ${hex(sections[0].address)} to ${hex(heap.start - 1)}; with its heap and stack that is too much memory`,
    hint: 'the flat machine has one window of under 2 GiB: link the sections closer together, or lower --heap',
  });
}

export function loadFlat(
  program: Program,
  options: FlatLoadOptions,
): Omit<FlatHartParts, 'isa' | 'console' | 'events' | 'fileLog'> {
  const { sections, symbols } = program;
  const { commandLine, environment } = options;
  const dialect = dialectNamed(program.dialect);
  const ranges = dialect.map ? mappedRanges(program, dialect.map, options) : usualRanges(program, options);
  checkRanges(program, ranges);
  const { heap } = ranges;
  const layout = { ...ranges, hintAt: (address: number) => deviceHint(dialect, address) };
  const code = codeRanges(program);
  const size = outerPool(layout).end + flatSlotBytes(code);
  const memory = options.reuse && options.reuse.bytes.length >= size ? options.reuse : new Memory(size);
  const registers = new Registers(memory);
  const flat = new FlatMemory(memory, layout);
  for (const { address, bytes } of sections) flat.storeBytes(address, bytes);
  if (dialect.map) startLikeDialect(flat, registers, program, commandLine);
  else startLikeLinux(flat, registers, options);
  const [tohost, fromhost] = ['tohost', 'fromhost'].map(
    (wanted) => symbols.find(({ name }) => name === wanted)?.address,
  );
  const inside = (address?: number): number | undefined =>
    address !== undefined && !dialect.map && flat.contains(address, 4) ? address : undefined;
  return {
    memory,
    registers,
    flat,
    heap,
    code,
    tohost: inside(tohost),
    fromhost: inside(fromhost),
    commandLine,
    environment,
  };
}
