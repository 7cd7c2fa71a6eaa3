// Puts a program into the flat machine's memory: its sections where they were linked, then a heap and a stack.
import type { FlatHartParts } from '../core/flat/hart.js';
import { FLAT_PAGE_BYTES, FlatMemory, WINDOW_START } from '../core/flat/memory.js';
import { Memory, type Range } from '../objects/memory.js';
import { Register, Registers } from '../objects/registers.js';
import { InputError } from '../text/input-error.js';
import { alignUp, hex } from '../text/numbers.js';
import type { Program } from './program.js';

const MAX_WINDOW_BYTES = 2 ** 31 - WINDOW_START - 0x10000;

/** Code sections this close together are decoded as one block, so that jumps between them stay fast. */
const CODE_GAP_BYTES = 0x10000;

export interface FlatLoadOptions {
  readonly heapBytes: number;
  readonly stackBytes: number;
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

/** Lays out argc, argv, the environment and an empty list of auxiliary values, as Linux does. Returns sp. */
function pushCommandLine(flat: FlatMemory, { commandLine, environment }: FlatLoadOptions): number {
  const texts = [...commandLine, ...environment];
  let top = flat.start + flat.size - 64;
  const pointers = texts.map((text) => {
    const bytes = new TextEncoder().encode(`${text}\0`);
    top -= bytes.length;
    if (!flat.contains(top - 4 * texts.length - 64, 1))
      throw new InputError({ message: 'the arguments do not fit in memory' });
    flat.storeBytes(top, bytes);
    return top;
  });
  const words = [commandLine.length, ...pointers.toSpliced(commandLine.length, 0, 0), 0, 0, 0];
  const sp = (top - 4 * words.length) & -16;
  words.forEach((word, index) => flat.store(sp + 4 * index, 4, word));
  return sp;
}

export function loadFlat(
  program: Program,
  options: FlatLoadOptions,
): Omit<FlatHartParts, 'isa' | 'console' | 'events' | 'fileLog'> {
  const { sections, symbols } = program;
  const lowest = sections.at(0)?.address ?? program.entry;
  const start = lowest - (lowest % FLAT_PAGE_BYTES);
  const heapStart = alignUp(
    sections.reduce((end, { address, size }) => Math.max(end, address + size), lowest),
    FLAT_PAGE_BYTES,
  );
  const heap = { start: heapStart, end: heapStart + options.heapBytes };
  const end = alignUp(heap.end + options.stackBytes, FLAT_PAGE_BYTES);
  if (end - start > MAX_WINDOW_BYTES || end >= 2 ** 32) {
    throw new InputError({
      message: `the program lies from ${hex(start)} to ${hex(heapStart - 1)}; with its heap and stack that is too much memory`,
      hint: 'the flat machine has one window of under 2 GiB: link the sections closer together, or lower --heap',
    });
  }
  const memory = new Memory(WINDOW_START + end - start + FLAT_PAGE_BYTES);
  const registers = new Registers(memory);
  const flat = new FlatMemory(memory, start, end - start);
  for (const { address, bytes } of sections) flat.storeBytes(address, bytes);
  registers.setData(Register.Sp, pushCommandLine(flat, options));
  const [tohost, fromhost] = ['tohost', 'fromhost'].map(
    (wanted) => symbols.find(({ name }) => name === wanted)?.address,
  );
  const inside = (address?: number): number | undefined =>
    address !== undefined && flat.contains(address, 4) ? address : undefined;
  const { commandLine, environment } = options;
  return {
    memory,
    registers,
    flat,
    heap,
    code: codeRanges(program),
    tohost: inside(tohost),
    fromhost: inside(fromhost),
    commandLine,
    environment,
  };
}
