// Short ways to write the records of vector instructions.
import { format, RS1, type Argument, type Format, type Syntax } from '../format.js';
import type { Instruction } from '../instruction.js';
import { signed as signedField, unsigned as unsignedField, type Operand } from '../operand.js';
import { signed, type Group } from './group.js';
import { VD, VM, VS1, VS2, V0 } from './operands.js';
import type { Prepare, VectorEffect, VectorUnit } from './unit.js';

export const OP_V = 0x57;
export const UNMASKED = 1 << 25;

/** The specification's OPIVV, OPIVX and so on. */
export enum Funct3 {
  IVV = 0,
  MVV = 2,
  IVI = 3,
  IVX = 4,
  MVX = 6,
  Configure = 7,
}

export const vectorCode = (funct6: number, funct3: number, opcode = OP_V): number =>
  (funct6 << 26) | (funct3 << 12) | opcode;

/** Operands that `v0.t` may follow. So may those of the other ways to write them. */
export function maskable(list: readonly Argument[], others: readonly Syntax[] = []): Format {
  const unmasked = (syntax: Syntax): Syntax => ({ ...syntax, implied: { ...syntax.implied, extra: 1 } });
  const both = others.flatMap((each) => [{ ...each, arguments: [...each.arguments, VM] }, unmasked(each)]);
  return format([...list, VM], { alternatives: [unmasked({ arguments: list }), ...both] });
}

export type Details = Pick<Instruction, 'description' | 'faults' | 'alias' | 'variantOf'> &
  Pick<VectorEffect, 'accesses' | 'ignoresType' | 'deferred'>;

export function vector(
  mnemonic: string,
  operands: Format,
  match: number,
  meaning: string,
  prepare: Prepare,
  { accesses, ignoresType, deferred, ...details }: Details = {},
): Instruction {
  const effect: VectorEffect = { kind: 'vector', prepare, accesses, ignoresType, deferred };
  return { mnemonic, format: operands, match, meaning, effect, faults: ['illegal-instruction'], ...details };
}

/** `a` is vs2's element; `b` vs1's, or the scalar; `c` vd's, or v0's bit under `readsV0`. All come sign-extended. */
export type Compute = (a: number, b: number, c: number, unit: VectorUnit) => number;

/** Widths are multiples of SEW. */
export interface Shape {
  readonly to?: 2 | 'mask';
  readonly from?: number;
  /** v0 is an operand, and masks nothing. */
  readonly readsV0?: boolean;
}

/** Where `b` comes from: vs1, rs1, the immediate, or nowhere. */
export type Second = 'v' | 'x' | 'i' | 'none';

/** The destination of an instruction that works on each element, checked against its mask and its sources. */
export function destination(unit: VectorUnit, result: Group, masked: boolean, ...sources: Group[]): Group {
  if (result.bits > 1) unit.requireMaskKept(result, masked);
  for (const source of sources) unit.requireSafeOverlap(result, source);
  return result;
}

/** vd[i] = compute(…), for each active element. All others stay as they are, whatever vtype allows. */
export function elementwise(
  second: Second,
  compute: Compute,
  { to, from = 1, readsV0 }: Shape = {},
): Prepare {
  return (unit, { vd, vs1, vs2, masked }) => {
    const { sew, host, v0 } = unit;
    const left = unit.group(vs2, from * sew);
    const right = second === 'v' ? unit.group(vs1) : undefined;
    const result = to === 'mask' ? unit.mask(vd) : unit.group(vd, (to ?? 1) * sew);
    destination(unit, result, masked, left, right ?? left);
    const [third, skips] = readsV0 ? [v0, false] : [result, masked];
    return ({ rs1, immediate }) => {
      const scalar = second === 'x' ? signed(host.scalar(rs1), sew) : immediate;
      for (let i = unit.vstart, { vl } = unit; i < vl; i++) {
        if (skips && v0.get(i) === 0) continue;
        result.set(i, compute(left.get(i), right ? right.get(i) : scalar, third.get(i), unit));
      }
    };
  };
}

export const SIMM = signedField('imm', { 19: '4:0' });
export const UIMM = unsignedField('imm', { 19: '4:0' });

export interface FamilyOptions extends Shape, Details {
  /** It is encoded under OPMVV and OPMVX. */
  readonly opm?: boolean;
  readonly immediate?: Operand;
  /** It adds to vd, and is written with vs2 last. */
  readonly accumulates?: boolean;
  /** Pseudo-instructions, by the letter of the form that they stand for. */
  readonly others?: Partial<Record<Second, readonly Syntax[]>>;
}

/**
 * The forms of one operation, such as `vadd.vv`, `vadd.vx` and `vadd.vi` for `vadd.v` with `vxi`. In the meaning, # is
 * the operand that differs.
 */
export function forms(
  stem: string,
  funct6: number,
  letters: string,
  meaning: string,
  prepare: (second: Second) => Prepare,
  { opm, immediate = SIMM, accumulates, others, readsV0, description }: FamilyOptions = {},
): Instruction[] {
  const table = {
    v: { operand: VS1, text: 'vs1[i]', funct3: opm ? Funct3.MVV : Funct3.IVV },
    x: { operand: RS1, text: 'rs1', funct3: opm ? Funct3.MVX : Funct3.IVX },
    i: { operand: immediate, text: 'imm', funct3: Funct3.IVI },
  };
  return ([...letters] as (keyof typeof table)[]).map((letter) => {
    const { operand, text, funct3 } = table[letter];
    const list = accumulates ? [VD, operand, VS2] : [VD, VS2, operand];
    return vector(
      `${stem}${letter}${readsV0 ? 'm' : ''}`,
      readsV0 ? format([...list, V0]) : maskable(list, others?.[letter]),
      vectorCode(funct6, funct3),
      meaning.replaceAll('#', text),
      prepare(letter),
      { description },
    );
  });
}

/** `forms`, for an operation on each element. */
export function family(
  stem: string,
  funct6: number,
  letters: string,
  meaning: string,
  compute: Compute,
  options: FamilyOptions = {},
): Instruction[] {
  const prepare = (second: Second): Prepare => elementwise(second, compute, options);
  return forms(stem, funct6, letters, `vd[i] = ${meaning}`, prepare, options);
}
