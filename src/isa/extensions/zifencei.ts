import { special } from '../define.js';
import { code, format, OPCODE } from '../format.js';
import type { Extension } from '../instruction.js';

const FENCE_I = format([], { ignored: code(0, 0, 127, 31, 31, 31) });

const INSTRUCTIONS = [
  special('fence.i', FENCE_I, code(OPCODE.miscMem, 1), 'make earlier stores visible to instruction fetch'),
];

export const ZIFENCEI: Extension = {
  name: 'zifencei',
  title: 'Instruction-fetch fence',
  encodings: () => INSTRUCTIONS,
};
