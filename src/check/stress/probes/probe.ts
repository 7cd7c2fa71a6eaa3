// A probe: a few instructions, and the operands and frame with which they are likely to work.
import type { Random } from '../random.js';
import { anyContext, type Context } from './contexts.js';
import { untouched, type Maker } from './operands.js';

/** Where its first access lands. */
export interface Target {
  readonly base: string;
  readonly offset: number;
  readonly width: number;
  readonly slot: boolean;
  /** What is likely to do there beforehand. */
  readonly content: Maker;
}

export class Probe {
  readonly lines: string[] = [];
  /** By register. The first wish for each counts. */
  readonly operands = new Map<string, Maker>();
  /** Absent if it can do without a routine of its own. */
  context?: Context;
  target?: Target;
  /** A register with rules of its own, which it uses in place of a plain one. */
  special?: string;
  private labels = 0;

  constructor(readonly random: Random) {}

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  takes(register: string, ...makers: Maker[]): string {
    if (!this.operands.has(register)) this.operands.set(register, this.random.pick(makers));
    return register;
  }

  runsIn(context: Context): Context {
    return (this.context ??= context);
  }

  /** The register for a result. */
  result(): string {
    return this.special && this.random.chance(0.8) ? this.takeSpecial(this.special) : 't0';
  }

  /** The register for an operand. */
  source(usual: string, ...makers: Maker[]): string {
    if (!this.special || this.random.chance(0.2)) return this.takes(usual, ...makers);
    if (this.special === 'ra' && this.random.chance(0.6)) this.takes('ra', ...makers);
    if (this.special === 'gp' || this.special === 'a1') this.takes(this.special, ...makers);
    return this.takeSpecial(this.special);
  }

  private takeSpecial(register: string): string {
    if (register === 'ra' || register === 'sp') this.runsIn(anyContext(this.random));
    return register === 'ra' ? this.takes('ra', untouched) : register;
  }

  label(): string {
    return `P${++this.labels}`;
  }
}

export type Piece = (p: Probe) => void;

export const inTurn =
  (...pieces: Piece[]): Piece =>
  (p) =>
    pieces.forEach((piece) => piece(p));
export const maybe =
  (piece: Piece): Piece =>
  (p) =>
    void (p.random.chance(0.5) && piece(p));
export const oneOf =
  (...pieces: Piece[]): Piece =>
  (p) =>
    p.random.pick(pieces)(p);
