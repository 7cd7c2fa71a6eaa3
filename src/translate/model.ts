import type { Hart } from '../core/hart.js';
import type { Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';
import type { Step } from './region.js';

/** The fast paths of one kind of machine. */
export interface Model<H extends Hart> {
  /** An instruction that does not jump. Returns false, having emitted nothing, if it has no fast path. */
  instruction(emitter: Emitter<H>, step: Step): boolean;
  /** The checks and effects of a jump, call or return, but for the transfer itself. Returns the target. */
  transfer(emitter: Emitter<H>, step: Step): Operand;
  beforeBranch?(emitter: Emitter<H>, step: Step): void;
}
