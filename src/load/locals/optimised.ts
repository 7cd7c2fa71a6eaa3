// Optimised code reaches one variable from another's address, so only an argument is sure to mean what it says:
// it points into its object, or just past it.
import { withFields, type PlacedLocal, type Site } from '../../objects/locals.js';
import type { Range } from '../../objects/memory.js';
import { Register } from '../../objects/registers.js';
import { isArgument, type Line } from './code.js';
import { NO_FLOOR, localContaining } from './unoptimised.js';

const { Sp } = Register;

/** A variable's start may be the end of what lies below it, which then stays within reach. */
function localFor(locals: readonly PlacedLocal[], index: number): PlacedLocal | undefined {
  const local = localContaining(locals, index);
  if (!local || local.low < index) return local && withFields(local, { scope: undefined });
  const low = localContaining(locals, index - 1)?.low ?? NO_FLOOR;
  return withFields(local, { scope: undefined, low, slack: index - low });
}

const [IMMEDIATE_FORM, REGISTER_FORM] = [0x13, 0x33];

/** Most functions never take the address of a local, and their bits show that at a glance. */
export function mayCopySp({ start, end }: Range, wordAt: (address: number) => number): boolean {
  for (let address = start; address < end; address += 4) {
    const word = wordAt(address);
    const opcode = word & 0x7f;
    const [rd, rs1, rs2] = [(word >> 7) & 31, (word >> 15) & 31, (word >> 20) & 31];
    const readsSp =
      opcode === IMMEDIATE_FORM ? rs1 === Sp : opcode === REGISTER_FORM && (rs1 === Sp || rs2 === Sp);
    if ((word & 3) !== 3 || (readsSp && rd !== Sp)) return true;
  }
  return false;
}

/** What a line gives if it adds a constant to a register, and `terms` has that register's value. Otherwise NaN. */
function sumOf({ name, rs1, rs2, immediate }: Line, terms: Float64Array, constants: Float64Array): number {
  if (name === 'addi') return terms[rs1] + immediate;
  if (name !== 'add') return NaN;
  return rs1 !== 0 && !Number.isNaN(constants[rs2])
    ? terms[rs1] + constants[rs2]
    : terms[rs2] + constants[rs1];
}

/** The indexes are guesses from one pass down the code. Each site says what it expects, so a wrong one does no harm. */
export function optimisedSites(
  lines: readonly Line[],
  locals: () => readonly PlacedLocal[],
): Map<number, Site> {
  const sites = new Map<number, Site>();
  const indexes = new Float64Array(32).fill(NaN).fill(0, Sp, Sp + 1);
  const constants = new Float64Array(32).fill(NaN).fill(0, 0, 1);
  /** The argument registers that have been set, and not read since, as bits; and where. */
  let unread = 0;
  const setAt = new Array<number>(32).fill(0);
  for (const line of lines) {
    const { address, name, rd, rs1, rs2, rs3, flow } = line;
    const index = sumOf(line, indexes, constants);
    unread &= ~((1 << rd) | (1 << rs1) | (1 << rs2) | (1 << rs3));
    if (rd === Sp) {
      // An epilogue is followed by more of the body.
      if (index < indexes[Sp]) indexes[Sp] = index;
    } else if (rd !== 0) {
      if ((rs1 === Sp || rs2 === Sp) && line.instruction.effect.kind === 'arithmetic')
        sites.set(address, { kind: 'uncertain' });
      if (!Number.isNaN(index) && isArgument(rd)) unread |= 1 << rd;
      setAt[rd] = address;
      constants[rd] = name === 'lui' ? line.immediate : sumOf(line, constants, constants);
      indexes[rd] = index;
    }
    for (let register = Register.A0; flow === 'call' && unread >> register !== 0; register++) {
      const local = unread & (1 << register) ? localFor(locals(), indexes[register]) : undefined;
      if (local) sites.set(setAt[register], { kind: 'placed', local, expected: indexes[register] });
    }
    // Inline assembly may read an argument register without naming it.
    if (flow !== 'next' || name === 'ecall') unread = 0;
  }
  return sites;
}
