// Optimised code reaches one variable from another's address, so only an argument is sure to mean what it says:
// it points into its object, or just past it.
import { withFields, type PlacedLocal, type Site } from '../../objects/locals.js';
import { Register } from '../../objects/registers.js';
import { constantAdded, isArgument, type Line } from './code.js';
import { NO_FLOOR, localContaining } from './unoptimised.js';

const { Sp } = Register;

/** A variable's start may be the end of what lies below it, which then stays within reach. */
function localFor(locals: readonly PlacedLocal[], index: number): PlacedLocal | undefined {
  const local = localContaining(locals, index);
  if (!local || local.low < index) return local && withFields(local, { scope: undefined });
  const low = localContaining(locals, index - 1)?.low ?? NO_FLOOR;
  return withFields(local, { scope: undefined, low, slack: index - low });
}

/** The indexes are guesses from one pass down the code. Each site says what it expects, so a wrong one does no harm. */
export function optimisedSites(lines: readonly Line[], locals: readonly PlacedLocal[]): Map<number, Site> {
  const sites = new Map<number, Site>();
  const indexes = new Map<number, number>([[Sp, 0]]);
  const constants = new Map<number, number>([[0, 0]]);
  /** The argument registers that have been set, and not read since. */
  const unread = new Map<number, { address: number; index: number }>();
  for (const line of lines) {
    const { address, name, rd, rs1, rs2, rs3, immediate } = line;
    const sum = (terms: Map<number, number>): number | undefined => {
      const [register, amount] =
        constantAdded(line) ??
        (name !== 'add' ? [] : constants.has(rs2) ? [rs1, constants.get(rs2)] : [rs2, constants.get(rs1)]);
      return register !== undefined && terms.has(register) && amount !== undefined
        ? terms.get(register)! + amount
        : undefined;
    };
    const [index, constant] = [sum(indexes), name === 'lui' ? immediate : sum(constants)];
    for (const register of [rd, rs1, rs2, rs3]) unread.delete(register);
    if (rd === Sp) {
      // An epilogue is followed by more of the body.
      if (index !== undefined && index < indexes.get(Sp)!) indexes.set(Sp, index);
    } else if (rd !== 0) {
      if (line.instruction.effect.kind === 'arithmetic' && (rs1 === Sp || rs2 === Sp))
        sites.set(address, { kind: 'uncertain' });
      if (index !== undefined && isArgument(rd)) unread.set(rd, { address, index });
      for (const [terms, value] of [
        [indexes, index],
        [constants, constant],
      ] as const) {
        if (value === undefined) terms.delete(rd);
        else terms.set(rd, value);
      }
    }
    for (const argument of line.flow === 'call' ? unread.values() : []) {
      const local = localFor(locals, argument.index);
      if (local) sites.set(argument.address, { kind: 'placed', local, expected: argument.index });
    }
    // Inline assembly may read an argument register without naming it.
    if (line.flow !== 'next' || name === 'ecall') unread.clear();
  }
  return sites;
}
