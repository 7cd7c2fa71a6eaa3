// Stretches of data that code crosses from one symbol, so that they must be one object.
import type { ElfFile, ElfSection } from './elf-file.js';
import { SectionFlag } from './format.js';
import { endOf } from './sections.js';
import type { ElfSymbol } from './symbol-table.js';
import { isCompilerLabel } from './symbols.js';

export interface Block {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly constant: boolean;
  /** The symbols that stand for it, wherever they point. */
  readonly symbols: readonly ElfSymbol[];
  /** It is a copy beside the objects in its range, which keep their own bounds. */
  readonly separate?: boolean;
}

/** GCC puts an anchor at a block's start, and further ones this far apart. Each reaches half as far back. */
const ANCHOR_SPACING = 4096;
const MOST_ANCHORS_IN_BLOCK = 4096;

export const isAnchor = ({ name }: ElfSymbol): boolean => name.startsWith('.LANCHOR');
export const isConstant = (section: ElfSection | undefined): boolean =>
  !((section?.flags ?? 0) & SectionFlag.Write);

/**
 * The file does not say where an anchor's block ends. It cannot hold another object file's local symbol, so
 * it is taken to run up to the next of those: perhaps too far, but never too short.
 */
export function anchorBlock(anchor: ElfSymbol, section: ElfSection, neighbours: readonly ElfSymbol[]): Block {
  const isForeign = ({ origin }: ElfSymbol): boolean => origin !== undefined && origin !== anchor.origin;
  const reach = anchor.address - ANCHOR_SPACING / 2;
  const floor = Math.max(
    neighbours.findLast((symbol) => isForeign(symbol) && symbol.address < reach)?.address ?? section.address,
    anchor.address - ANCHOR_SPACING * MOST_ANCHORS_IN_BLOCK,
  );
  const first = neighbours.find(
    (symbol) =>
      symbol.address >= floor &&
      symbol.address <= anchor.address &&
      (anchor.address - symbol.address) % ANCHOR_SPACING === 0 &&
      !isForeign(symbol),
  );
  const address = Math.min(first?.address ?? anchor.address, endOf(section));
  const end =
    neighbours.find((symbol) => symbol.address > address && isForeign(symbol))?.address ?? endOf(section);
  const name = first && !isCompilerLabel(first.name) ? `${first.name} and its neighbours` : anchor.name;
  return { name, address, size: end - address, constant: isConstant(section), symbols: [anchor] };
}

/** Start-up code clears or copies these. The loader has done that already, so the work goes to a copy. */
const STARTUP_RANGE = /^_+(s?bss|s?data|tdata|tbss)_+start_*$/;

/** Pairs that linkers make, such as `__init_array_start` and `__init_array_end`, or `__start_x` and `__stop_x`. */
export function boundedBlocks(symbols: readonly ElfSymbol[], used: ReadonlySet<ElfSymbol>): Block[] {
  const marks = new Map(
    symbols.filter(({ name, size }) => size === 0 && name.startsWith('_')).map((mark) => [mark.name, mark]),
  );
  return [...marks.values()].flatMap((start) => {
    const { name, address, section } = start;
    const end = marks.get(
      name.startsWith('__start_') ? name.replace('start', 'stop') : name.replace(/_start(_*)$/, '_end$1'),
    );
    if (!end || end === start || end.address < address || !(used.has(start) || used.has(end))) return [];
    const size = end.address - address;
    return {
      name,
      address,
      size,
      constant: isConstant(section),
      symbols: [start, end],
      separate: size === 0 || STARTUP_RANGE.test(name),
    };
  });
}

/** Code adds offsets to tp, so all thread-local variables share one object. */
export function threadLocalBlock(file: ElfFile, symbols: readonly ElfSymbol[]): Block[] {
  const isThreadLocal = (section: ElfSection | undefined): boolean =>
    ((section?.flags ?? 0) & SectionFlag.ThreadLocal) !== 0;
  const sections = file.sections.filter(isThreadLocal);
  if (sections.length === 0) return [];
  const address = Math.min(...sections.map((section) => section.address));
  const size = Math.max(...sections.map(endOf)) - address;
  const marks = symbols.filter(({ name, section }) => name === '__tls_base' || isThreadLocal(section));
  return [{ name: 'thread-local storage', address, size, constant: false, symbols: marks, separate: true }];
}
