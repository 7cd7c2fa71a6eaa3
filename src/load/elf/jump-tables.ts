// A relative jump table holds `label − table`, and its code adds the table's address back. That sum would
// point into the table's object, not into code. So the entries become code pointers, and the `add` a move.
import { decode } from '../../isa/decode.js';
import { instructionSet } from '../../isa/instruction-set.js';
import type { Decoded } from '../../isa/instruction.js';
import { Register } from '../../objects/registers.js';
import { wordIn } from '../../text/numbers.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { Rewrite } from '../program.js';
import { RelocationType, SymbolType } from './format.js';
import { byAddress, endOf } from './sections.js';
import type { ElfSymbol, Relocation } from './symbol-table.js';
import type { IsCode } from './symbols.js';

type Placed = Decoded & { readonly address: number };

interface Routine {
  readonly address: number;
  readonly size: number;
  readonly section?: { readonly address: number; readonly bytes?: Uint8Array };
}

const ADDI = 0x13;
const COMPRESSED_MOVE = 0x8002;

/** The scheduler moves the three instructions of a dispatch apart, but not far. */
const SEARCH_LENGTH = 64;

function instructionsOf(routine: Routine): Placed[] {
  const { bytes = new Uint8Array(0), address: start = 0 } = routine.section ?? {};
  const placed: Placed[] = [];
  for (let at = routine.address - start; at >= 0 && at < Math.min(bytes.length, endOf(routine) - start);) {
    const word = wordIn(bytes, at);
    const decoded = decode(word, instructionSet());
    if (decoded) placed.push({ ...decoded, address: start + at });
    at += (word & 3) === 3 ? 4 : 2;
  }
  return placed;
}

function moveInPlaceOf({ address, length, rd }: Placed, source: number): Rewrite {
  return {
    address,
    width: length,
    value: (rd << 7) | (length === 2 ? COMPRESSED_MOVE | (source << 2) : ADDI | (source << 15)),
  };
}

/** Finds each `lw entry; add target, entry, table; jr target`. */
export function dispatchRewrites(routine: Routine): Rewrite[] {
  const code = instructionsOf(routine);
  const writerOf = (register: number, before: number): number => {
    const first = Math.max(0, before - SEARCH_LENGTH);
    const found = code.slice(first, before).findLastIndex(({ rd }) => rd === register);
    return found < 0 ? -1 : first + found;
  };
  const is = (index: number, mnemonic: string): boolean =>
    index >= 0 && code[index].instruction.mnemonic === mnemonic;
  return code.flatMap(({ rd, rs1 }, index) => {
    const sum = is(index, 'jalr') && rd === Register.Zero ? writerOf(rs1, index) : -1;
    if (!is(sum, 'add')) return [];
    const writers = [code[sum].rs1, code[sum].rs2].map((register) => writerOf(register, sum));
    const loads = writers.filter((writer) => is(writer, 'lw') && code[writer].rs1 !== Register.Sp);
    return loads.length === 0 ? [] : moveInPlaceOf(code[sum], code[Math.max(...loads)].rd);
  });
}

export function rewriteJumpTables(
  symbols: readonly ElfSymbol[],
  relocations: readonly Relocation[],
  isCode: IsCode,
): { readonly entries: Rewrite[]; readonly dispatches: Rewrite[] } {
  const relative = new Set(
    relocations
      .filter(({ type, symbol }) => type === RelocationType.SubtractWord && !isCode(symbol))
      .map(({ site }) => site),
  );
  const routines = symbols
    .filter(({ type, section }) => type === SymbolType.Function && section)
    .sort(byAddress);
  const starts = routines.map(({ address }) => address);
  const dispatches = new Map<ElfSymbol, Rewrite[]>();
  const entries: Rewrite[] = [];
  for (const { type, site, symbol, addend } of relocations) {
    if (type !== RelocationType.AddWord || !relative.has(site) || !isCode(symbol)) continue;
    const routine = routines[lastAtOrBelow(starts, symbol.address)] as ElfSymbol | undefined;
    if (!routine) continue;
    const found = dispatches.get(routine) ?? dispatchRewrites(routine);
    dispatches.set(routine, found);
    if (found.length > 0) entries.push({ address: site, width: 4, value: (symbol.address + addend) >>> 0 });
  }
  return { entries, dispatches: [...dispatches.values()].flat() };
}
