// `.reloc` has the linker fill in bytes that the source lays down itself.
import { once } from '../../isa/define.js';
import { CB_TARGET, CJ_TARGET } from '../../isa/extensions/c.js';
import { B_TARGET, I_IMMEDIATE, J_TARGET, S_OFFSET, U_IMMEDIATE } from '../../isa/format.js';
import type { Operand } from '../../isa/operand.js';
import { didYouMean } from '../../text/suggest.js';
import { type Cursor, Fixup, type Output } from '../chunk.js';
import type { Expression } from '../expressions/expression.js';
import { LateValue } from '../late-data.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';
import { type FieldRule, LateField } from './fields.js';
import { JUMP_TARGET } from './jumps.js';
import { Pair, RELOCATIONS } from './relocations.js';

interface RelocationType {
  readonly bytes: number;
  readonly fixup: (cursor: Cursor, at: number, target: Expression) => Fixup;
}

/** These speak to a linker that drops sections or shortens code, and this one does neither. */
const WITHOUT_EFFECT = ['R_RISCV_NONE', 'R_RISCV_RELAX', 'BFD_RELOC_NONE'];

const types = once(() => {
  const data = (bytes: number): RelocationType => ({
    bytes,
    fixup: (cursor, at, target) => new LateValue(cursor, at, target, bytes),
  });
  const field = (operand: Operand, rule: FieldRule, bytes = 4): RelocationType => ({
    bytes,
    fixup: (cursor, at, target) => new LateField(cursor, at, operand, target, rule),
  });
  const part = (operand: Operand, operator: string): RelocationType =>
    field(operand, RELOCATIONS.get(operator)!);
  const call: RelocationType = {
    bytes: 8,
    fixup: (cursor, at, target) => new Pair(cursor, at, I_IMMEDIATE, target, 'call'),
  };
  return new Map(
    Object.entries({
      BFD_RELOC_32: data(4),
      R_RISCV_32: data(4),
      R_RISCV_BRANCH: field(B_TARGET, JUMP_TARGET),
      R_RISCV_JAL: field(J_TARGET, JUMP_TARGET),
      R_RISCV_RVC_BRANCH: field(CB_TARGET, JUMP_TARGET, 2),
      R_RISCV_RVC_JUMP: field(CJ_TARGET, JUMP_TARGET, 2),
      R_RISCV_CALL: call,
      R_RISCV_CALL_PLT: call,
      R_RISCV_HI20: part(U_IMMEDIATE, 'hi'),
      R_RISCV_LO12_I: part(I_IMMEDIATE, 'lo'),
      R_RISCV_LO12_S: part(S_OFFSET, 'lo'),
      R_RISCV_PCREL_HI20: part(U_IMMEDIATE, 'pcrel_hi'),
      R_RISCV_PCREL_LO12_I: part(I_IMMEDIATE, 'pcrel_lo'),
      R_RISCV_PCREL_LO12_S: part(S_OFFSET, 'pcrel_lo'),
    }),
  );
});

/** Applies a fixup at a place that an expression gives. */
class Displaced extends Fixup {
  constructor(
    cursor: Cursor,
    at: number,
    private readonly place: Expression,
    private readonly bytes: number,
    private readonly inner: Fixup,
  ) {
    super(cursor, at);
  }

  override get isLate(): boolean {
    return this.inner.isLate;
  }

  apply(_: number, output: Output): void {
    const { chunk } = this;
    const { amount, base } = output.evaluate(this.place);
    const offset = Number(amount) - (base ? chunk.address : 0);
    if ((base && base.chunk !== chunk) || offset < 0 || offset + this.bytes > chunk.size)
      throw new Mistake(`the ${this.bytes} bytes to relocate must lie in this section`);
    this.inner.apply(chunk.address + offset, output);
  }
}

/** `.reloc place, TYPE, target`. */
export function relocate(unit: Unit, scanner: Scanner): void {
  const placeAt = scanner.position;
  const place = unit.expression(scanner);
  scanner.expect(',');
  const typeAt = scanner.position;
  const name = scanner.name("a relocation's type").toUpperCase();
  const target = scanner.more() ? unit.expression(scanner) : 0;
  if (WITHOUT_EFFECT.includes(name)) return;
  const type = types().get(name);
  if (!type) {
    const known = [...WITHOUT_EFFECT, ...types().keys()];
    throw new Mistake(
      `'.reloc' does not take the type ${quoted(name)}`,
      typeAt,
      didYouMean(name, known) ?? `it takes ${known.join(', ')}`,
    );
  }
  unit.chunk.fixups.push(new Displaced(unit, placeAt, place, type.bytes, type.fixup(unit, placeAt, target)));
}
