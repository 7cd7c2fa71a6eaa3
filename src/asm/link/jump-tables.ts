import { dispatchRewrites } from '../../load/elf/jump-tables.js';
import type { ProgramSymbol, Rewrite, Section } from '../../load/program.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { SectionWriter } from './output.js';

/**
 * Treats a compiler's relative jump tables as the ELF reader does: for the object machine, the entries become
 * code pointers. Only routines with a `.size` count, so a difference written by hand stays a number.
 */
export function rewriteJumpTables(writer: SectionWriter, symbols: readonly ProgramSymbol[]): Rewrite[] {
  if (writer.relativeEntries.length === 0) return [];
  const section: Section = writer.sections[0];
  const routines = symbols.filter(({ kind, size }) => kind === 'routine' && size > 0);
  const starts = routines.map(({ address }) => address);
  const dispatches = new Map<ProgramSymbol, Rewrite[]>();
  const entries: Rewrite[] = [];
  for (const { mention, target } of writer.relativeEntries) {
    const routine = routines[lastAtOrBelow(starts, target)] as ProgramSymbol | undefined;
    if (!routine || target >= routine.address + routine.size) continue;
    const found = dispatches.get(routine) ?? dispatchRewrites({ ...routine, section });
    dispatches.set(routine, found);
    if (found.length === 0) continue;
    entries.push({ address: mention.site, width: 4, value: target });
    writer.mentions.push(mention);
  }
  return [...entries, ...[...dispatches.values()].flat()];
}
