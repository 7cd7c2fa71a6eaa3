// Which vector instructions have a fast path. One word says all that the path needs to know of an instruction.
import type { Decoded } from '../../isa/instruction.js';
import { vlmaxOf } from '../../isa/vector/layout.js';
import { watchesMemory } from '../../objects/events.js';
import { Register } from '../../objects/registers.js';
import type { Hart } from '../hart.js';

export enum Kernel {
  Configure,
  Load,
  Store,
  Reduce,
  ToScalar,
  /** One follows for each of `LANEWISE`. */
  FirstLanewise,
}

/** By the stem of the mnemonic, less its v. */
// prettier-ignore
export const LANEWISE = [
  'add', 'sub', 'rsub', 'and', 'or', 'xor', 'min', 'minu', 'max', 'maxu', 'mul', 'macc', 'mv', 'sll', 'sra', 'srl',
  'mseq', 'msne', 'mslt', 'msltu', 'msgt', 'msgtu', 'msle', 'msleu',
] as const;

/** The specification's mop, less the bit that orders an indexed access. */
export enum Mode {
  Unit,
  Indexed,
  Strided,
}

export enum Second {
  Vector,
  Scalar,
  Immediate,
}

/** The lowest bit and the width of each field of a plan. `Configure` has the last four in place of the registers. */
// prettier-ignore
export const PLAN = {
  kernel: [0, 5], second: [5, 2], vd: [7, 5], vs1: [15, 5], vs2: [20, 5], widthShift: [25, 2],
  masked: [27, 1], mode: [28, 2], reduction: [28, 3],
  vtype: [7, 8], avl: [15, 5], vlmaxShift: [20, 4], wantsAll: [24, 1],
} as const;

const planned = (fields: Partial<Record<keyof typeof PLAN, number>>): number =>
  Object.entries(fields).reduce((plan, [name, value]) => plan | (value << PLAN[name as 'vd'][0]), 0);

function configuring({ instruction, word, rd, rs1, extra }: Decoded, vlen: number): number | undefined {
  const isConstant = instruction.mnemonic === 'vsetivli';
  const vtype = (word >>> 20) & (isConstant ? 0x3ff : 0x7ff);
  const vlmax = vlmaxOf(vtype, vlen);
  if (vlmax === 0 || (!isConstant && rd + rs1 === 0)) return undefined;
  const second = isConstant ? Second.Immediate : Second.Scalar;
  const wantsAll = Number(!isConstant && rs1 === 0);
  return planned({
    kernel: Kernel.Configure,
    second,
    vtype,
    avl: extra,
    vlmaxShift: Math.log2(vlmax),
    wantsAll,
  });
}

export function vectorPlan(hart: Hart, decoded: Decoded): number | undefined {
  const { instruction, word, rd, rs1, rs2 } = decoded;
  const { mnemonic } = instruction;
  if ([rd, rs1, rs2].includes(Register.Sp)) return undefined;
  if (/^vseti?vli$/.test(mnemonic)) return configuring(decoded, hart.vector!.vlen);
  const [vd, vs1, vs2] = [7, 15, 20].map((low) => (word >> low) & 31);
  const masked = ~(word >> 25) & 1;
  const operands = { vd, vs1, vs2, masked };
  if (mnemonic === 'vmv.x.s') return planned({ kernel: Kernel.ToScalar, vs2 });
  if (/^vred(sum|and|x?or|minu?|maxu?)\.vs$/.test(mnemonic))
    return planned({ kernel: Kernel.Reduce, reduction: word >>> 26, ...operands });
  if (masked && vd === 0) return undefined;
  const [, action, letters, bits] = /^v([ls])(s|[uo]x|)ei?(8|16|32)(ff)?\.v$/.exec(mnemonic) ?? [];
  if (action) {
    if (watchesMemory(hart.events) || (!hart.hasObjects && hart.dialect.guardsGap)) return undefined;
    const mode = letters === '' ? Mode.Unit : letters === 's' ? Mode.Strided : Mode.Indexed;
    const kernel = action === 'l' ? Kernel.Load : Kernel.Store;
    return planned({ kernel, mode, widthShift: Number(bits) >> 4, ...operands });
  }
  const [, stem, letter] = /^v([a-z]+)\.v\.?([vxi])$/.exec(mnemonic) ?? [];
  const index = LANEWISE.findIndex((name) => name === stem);
  // WebAssembly shifts every lane by the same amount.
  if (index < 0 || (/^s[lr]/.test(stem) && letter === 'v') || (masked && stem.startsWith('ms')))
    return undefined;
  return planned({ kernel: Kernel.FirstLanewise + index, second: 'vxi'.indexOf(letter), ...operands });
}
