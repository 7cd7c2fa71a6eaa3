// The vector comparisons that have no record, and the mnemonics that a draft has only reserved.
import { formsOf } from '../../isa/encode.js';
import type { InstructionSet } from '../../isa/instruction-set.js';
import { isInteger } from '../expressions/expression.js';
import { Mistake } from '../mistakes.js';
import type { Unit } from '../unit.js';
import type { Spelling } from './instruction.js';
import { expressionOf, valueOperand, type Written } from './operands.js';
import { patternsOf, type RealPattern } from './patterns.js';
import { emitReal, type Emitter } from './pseudo.js';

const isV0 = ({ name }: Written): boolean => name!.toLowerCase() === 'v0';

/** x < n is x ≤ n − 1, and x ≥ n is x > n − 1. Nothing is below an unsigned 0. */
function withOneLess(real: string): Emitter {
  return (unit, [vd, vs2, written, ...mask], at) => {
    const value = expressionOf(unit, written);
    if (!isInteger(value) || value < -15 || value > 16)
      throw new Mistake('imm must be a constant from -15 to 16 that is already defined', written.at);
    if (Number(value) === 0 && real.endsWith('u.vi'))
      emitReal(unit, real === 'vmsleu.vi' ? 'vmsne.vv' : 'vmseq.vv', [vd, vs2, vs2, ...mask], at);
    else emitReal(unit, real, [vd, vs2, valueOperand(Number(value) - 1, written.at), ...mask], at);
  };
}

function negated(less: string): Emitter {
  return (unit: Unit, [vd, vs2, rs1, mask, vt], at) => {
    const emit = (mnemonic: string, ...operands: Written[]): void => emitReal(unit, mnemonic, operands, at);
    const v0 = { ...vd, name: 'v0' };
    if (mask && isV0(vt ?? vd))
      throw new Mistake(
        'this would overwrite the mask: end with a spare register other than v0',
        (vt ?? vd).at,
      );
    emit(less, vt ?? vd, vs2, rs1, ...(mask ? [mask] : []));
    if (!mask) return emit('vmnand.mm', vd, vd, vd);
    if (!vt) return emit('vmxor.mm', vd, vd, v0);
    if (isV0(vd)) return emit('vmandn.mm', vd, vd, vt);
    emit('vmandn.mm', vt, v0, vt);
    emit('vmandn.mm', vd, vd, v0);
    emit('vmor.mm', vd, vt, vd);
  };
}

export function vectorSpellings(mnemonic: string, set: InstructionSet): Spelling[] {
  if (mnemonic[0] !== 'v') return [];
  const like = (real: string, emit: Emitter): Spelling[] =>
    patternsOf(real, set).map((pattern: RealPattern) => ({
      arguments: pattern.arguments,
      syntax: pattern.syntax.replace(real, mnemonic),
      emit,
    }));
  const [, relation, sign, second] = /^vms(lt|ge)(u?)\.v([ix])$/.exec(mnemonic) ?? [];
  if (second === 'i') {
    const real = `vms${relation === 'lt' ? 'le' : 'gt'}${sign}.vi`;
    return like(real, withOneLess(real));
  }
  if (relation === 'ge') {
    const spellings = like(`vmslt${sign}.vx`, negated(`vmslt${sign}.vx`));
    const withSpare = spellings.slice(0, 1).map((masked) => ({
      ...masked,
      arguments: [...masked.arguments, masked.arguments[0]],
      syntax: `${masked.syntax}, vt`,
    }));
    return [...spellings, ...withSpare];
  }
  const [form] = formsOf(mnemonic, set);
  const effect = form && 'effect' in form.encoding ? form.encoding.effect : undefined;
  const reason = effect?.kind === 'vector' && effect.deferred;
  return reason
    ? like(mnemonic, (_, __, at) => {
        throw new Mistake(reason, at);
      })
    : [];
}
