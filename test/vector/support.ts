import { formsOfEncoding } from '../../src/isa/encode.js';
import { spell } from '../../src/isa/format.js';
import { VECTORS } from '../../src/isa/vector/extensions.js';

export const ISA = '+zve32x';
export const GNU_ISA = 'rv32im_zicsr_zve32x';

export const RECORDS = VECTORS[0].encodings();

/** Every way to write every instruction. */
export const FORMS = RECORDS.flatMap(formsOfEncoding);

/** A line of source, with `choose` giving the value of each operand that has several. */
export function lineFor(form, choose) {
  return spell(form.mnemonic, form.arguments, (operand) => {
    const value = operand.name === 'vm' || operand.max === 0 ? 0 : choose(operand);
    if (operand.spelling) return operand.spelling.text(value);
    return operand.kind === 'register' ? `x${value}` : String(value);
  });
}

/** Every SEW and LMUL that the machine takes. */
export const TYPES = [8, 16, 32].flatMap((sew) =>
  ['mf4', 'mf2', 'm1', 'm2', 'm4', 'm8'].slice(Math.log2(sew / 8)).map((lmul) => `e${sew}, ${lmul}`),
);
