// Whether the floating-point unit is on: mstatus.FS, which here is either Off or Dirty.
import type { Handler } from '../code-block.js';
import type { Hart } from '../hart.js';

const FS = 0b11 << 13;
/** FS with SD, the bit that sums it up. */
const DIRTY = FS | (1 << 31);

/** A program that starts in user mode cannot see mstatus, and so always has the unit. */
export function floatsAreOn({ startedInMachineMode, csrs }: Hart): boolean {
  return !startedInMachineMode || (csrs.mstatus & FS) !== 0;
}

/** The rule behind `illegal-instruction`, for floating point. */
export function checkFloatsAllowed(hart: Hart): void {
  if (hart.csrs.floatsTurnedOff)
    throw hart.illegalInstruction(
      'the program has turned floating point off: set the FS field of mstatus, 0x6000',
    );
}

/** The first use turns the unit on, so that only a program which has turned it off has to. */
export function noteFloatsUsed(hart: Hart): void {
  if (!floatsAreOn(hart)) hart.csrs.mstatus |= writeFloatStatus(hart, FS);
}

export function usingFloats<H extends Hart>(handler: Handler<H>): Handler<H> {
  return (hart, decoded) => {
    checkFloatsAllowed(hart);
    handler(hart, decoded);
    noteFloatsUsed(hart);
  };
}

/** The floating-point bits that mstatus has after `value` is written to it. */
export function writeFloatStatus(hart: Hart, value: number): number {
  const on = hart.isa.has('f') && (value & FS) !== 0;
  if (on !== floatsAreOn(hart)) {
    hart.csrs.floatsTurnedOff = !on;
    hart.breakAssumptions();
  }
  return on ? DIRTY : 0;
}
