import { special } from '../define.js';
import { code, format, OPCODE, RD, RS1 } from '../format.js';
import type { Extension } from '../instruction.js';
import { unsigned } from '../operand.js';

const CSR = unsigned('csr', { 31: '11:0' }, { kind: 'csr' });
const BY_REGISTER = format([RD, CSR, RS1]);
const BY_CONSTANT = format([RD, CSR, unsigned('imm', { 19: '4:0' }, { role: 'extra' })]);

const ACCESS = { faults: ['illegal-instruction', 'privilege-violation'] };
const MAY_ONLY_READ = { ...ACCESS, description: 'With x0 or 0 as the last operand, it only reads.' };

// prettier-ignore
const INSTRUCTIONS = [
  special('csrrw', BY_REGISTER, code(OPCODE.system, 1), 'rd = csr; csr = rs1', ACCESS),
  special('csrrs', BY_REGISTER, code(OPCODE.system, 2), 'rd = csr; csr = csr | rs1', MAY_ONLY_READ),
  special('csrrc', BY_REGISTER, code(OPCODE.system, 3), 'rd = csr; csr = csr & ~rs1', MAY_ONLY_READ),
  special('csrrwi', BY_CONSTANT, code(OPCODE.system, 5), 'rd = csr; csr = imm', ACCESS),
  special('csrrsi', BY_CONSTANT, code(OPCODE.system, 6), 'rd = csr; csr = csr | imm', MAY_ONLY_READ),
  special('csrrci', BY_CONSTANT, code(OPCODE.system, 7), 'rd = csr; csr = csr & ~imm', MAY_ONLY_READ),
];

export const ZICSR: Extension = {
  name: 'zicsr',
  title: 'Control and status registers',
  encodings: () => INSTRUCTIONS,
};
