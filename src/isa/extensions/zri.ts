import { borrow } from '../define.js';
import { code, INDEXED_LOAD, INDEXED_STORE, OPCODE } from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { BASE } from './i.js';

/** The twin of a load or store that takes its offset from a register. */
function indexed(alias: string, funct7: number): Instruction {
  const [{ effect, meaning, description }] = borrow(BASE, alias);
  if (effect.kind !== 'load' && effect.kind !== 'store') throw new Error(`${alias} is no load or store`);
  return {
    mnemonic: `${alias}.r`,
    alias,
    format: effect.kind === 'load' ? INDEXED_LOAD : INDEXED_STORE,
    match: code(OPCODE[effect.kind], 7, funct7),
    meaning: meaning.replace('rs2', 'rs3').replace('offset', 'rs2'),
    description,
    effect: { ...effect, indexed: true },
  };
}

const INSTRUCTIONS = [
  indexed('lb', 0),
  indexed('lh', 1),
  indexed('lw', 2),
  indexed('lbu', 64),
  indexed('lhu', 65),
  indexed('sb', 0),
  indexed('sh', 1),
  indexed('sw', 2),
];

export const ZRI: Extension = {
  name: 'zri',
  title: 'Loads and stores with a register as offset',
  encodings: () => INSTRUCTIONS,
};
