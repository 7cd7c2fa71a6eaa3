import { compress } from '../../isa/encode.js';
import { B_TARGET, J_TARGET, OPCODE } from '../../isa/format.js';
import { type Operand, accepts, withOperand } from '../../isa/operand.js';
import { grouped } from '../../text/numbers.js';
import { type Cursor, type Layout, type Output, Piece } from '../chunk.js';
import type { Value } from '../expressions/evaluate.js';
import type { Expression } from '../expressions/expression.js';
import { TEXT_START } from '../link/layout.js';
import { Mistake } from '../mistakes.js';
import { Trait } from '../symbols.js';
import type { Unit } from '../unit.js';
import { type FieldRule, LateField } from './fields.js';

const INVERTS_CONDITION = 1 << 12;
const RD_BITS = 31 << 7;

/** A plain number is an address, as in GNU as; one too low for any code is a distance, as in LLVM. */
function distanceTo({ amount, base }: Value, site: number): number {
  return base || amount >= TEXT_START ? Number(amount) - site : Number(amount);
}

export function noteJump({ base }: Value, isCall: boolean): void {
  base?.note(isCall ? Trait.JumpedTo | Trait.Called : Trait.JumpedTo);
}

/** The value of a target field, checked. */
function reach(operand: Operand, value: Value, site: number, isCall: boolean): number {
  const distance = distanceTo(value, site);
  noteJump(value, isCall);
  if (accepts(operand, distance)) return distance;
  if (distance % 2 !== 0) throw new Mistake('the target is at an odd address');
  const message = `the target is ${grouped(Math.abs(distance))} bytes away, past this instruction's reach of ${grouped(-operand.min)}`;
  throw new Mistake(
    message,
    undefined,
    operand === J_TARGET ? "'call' and 'tail' reach any address" : undefined,
  );
}

export const JUMP_TARGET: FieldRule = { bits: (value, site, _, field) => reach(field, value, site, false) };
export const CALL_TARGET: FieldRule = { bits: (value, site, _, field) => reach(field, value, site, true) };

export function linksRegister(word: number): boolean {
  return (word & 0x7f) === OPCODE.jal && (word & RD_BITS) !== 0;
}

/** A jump or branch that takes the shortest form that reaches. A far branch skips over a jump instead. */
class FlexibleJump extends Piece {
  constructor(
    cursor: Cursor,
    private readonly word: number,
    private readonly target: Expression,
    at: number,
    private readonly isCompressible: boolean,
  ) {
    super(cursor, at);
    this.size = isCompressible ? 2 : 4;
  }

  private get isBranch(): boolean {
    return (this.word & 0x7f) === OPCODE.branch;
  }

  override measure(site: number, layout: Layout): number {
    const distance = distanceTo(layout.evaluate(this.target), site) * layout.caution;
    const isWithin = (range: number): boolean => distance >= -range && distance < range;
    if (this.size === 2 && isWithin(this.isBranch ? 256 : 2048)) return 2;
    if (this.size <= 4 && (!this.isBranch || isWithin(-B_TARGET.min))) return 4;
    return this.isCompressible ? 6 : 8;
  }

  apply(site: number, output: Output): void {
    const { word, size } = this;
    const value = output.evaluate(this.target);
    const put = (width: number, long: number): void =>
      output.put(site, width, width === 2 ? compress(long)! : long);
    if (size <= 4) {
      const field = this.isBranch ? B_TARGET : J_TARGET;
      return put(size, withOperand(word, field, reach(field, value, site, linksRegister(word))));
    }
    const jumpSite = site + size - 4;
    const distance = distanceTo(value, site) - (size - 4);
    const far = value.base ? value : { amount: distance < TEXT_START ? distance : jumpSite + distance };
    put(size - 4, withOperand(word ^ INVERTS_CONDITION, B_TARGET, size));
    output.put(jumpSite, 4, withOperand(OPCODE.jal, J_TARGET, reach(J_TARGET, far, jumpSite, false)));
  }
}

/** `word` is a branch or `jal` with no distance yet. */
export function emitFlexibleJump(
  unit: Unit,
  word: number,
  target: Expression,
  at: number,
  mayCompress: boolean,
): void {
  unit.chunk.addPiece(new FlexibleJump(unit, word, target, at, mayCompress && compress(word) !== undefined));
}

/** A jump that always takes 4 bytes. */
export function emitJump(unit: Unit, target: Expression, at: number): void {
  unit.chunk.fixups.push(new LateField(unit, at, J_TARGET, target, CALL_TARGET));
  unit.chunk.put(4, OPCODE.jal);
}
