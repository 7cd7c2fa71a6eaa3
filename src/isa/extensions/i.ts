import { binary, special, withImmediate } from '../define.js';
// prettier-ignore
import {
  B_TYPE, code, format, I_OFFSET, I_TYPE, J_TYPE, LOAD, NO_OPERANDS, OPCODE, RD, RS1, STORE, U_TYPE,
} from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { unsigned } from '../operand.js';

const WIDTH_NAMES = { 1: 'byte', 2: 'halfword', 4: 'word' } as const;

function branch(
  mnemonic: string,
  funct3: number,
  condition: string,
  taken: (a: number, b: number) => boolean,
): Instruction {
  const meaning = `go to target if ${condition}`;
  return {
    mnemonic,
    format: B_TYPE,
    match: code(OPCODE.branch, funct3),
    meaning,
    effect: { kind: 'branch', taken },
  };
}

function load(mnemonic: string, funct3: number, width: 1 | 2 | 4, signed: boolean): Instruction {
  const extended = width === 4 ? '' : `, ${signed ? 'sign' : 'zero'}-extended`;
  return {
    mnemonic,
    format: LOAD,
    match: code(OPCODE.load, funct3),
    meaning: `rd = the ${WIDTH_NAMES[width]} at rs1 + offset${extended}`,
    description: width === 4 ? 'From an ordinary object or a frame, the word may be a pointer.' : undefined,
    effect: { kind: 'load', width, signed, indexed: false },
  };
}

function store(mnemonic: string, funct3: number, width: 1 | 2 | 4): Instruction {
  return {
    mnemonic,
    format: STORE,
    match: code(OPCODE.store, funct3),
    meaning: `the ${WIDTH_NAMES[width]} at rs1 + offset = rs2`,
    description:
      width === 4
        ? 'Into an ordinary object or a frame, the word may be a pointer.'
        : "Storing onto a pointer destroys it, and the word's other bytes become zero.",
    effect: { kind: 'store', width, indexed: false },
  };
}

const JALR = format([RD, { offset: I_OFFSET, base: RS1 }], {
  alternatives: [{ arguments: [RD, RS1, I_OFFSET] }],
});

const FENCE = format(
  [
    unsigned('pred', { 27: '3:0' }, { kind: 'fence' }),
    unsigned('succ', { 23: '3:0' }, { kind: 'fence', role: 'extra' }),
  ],
  {
    ignored: code(0, 0, 0b1111000, 0, 31, 31),
    alternatives: [
      { arguments: [], implied: { immediate: 15, extra: 15 } },
      { arguments: [], implied: { immediate: 1 }, mnemonic: 'pause' },
    ],
  },
);

const RELOCATED =
  'On the object machine, where a relocation names a symbol, it yields a pointer to that object.';
const CALLS = 'With rd = ra it is a call, which needs an own frame and flips the colour of ra.';

// prettier-ignore
export const BASE: readonly Instruction[] = [
  special('lui', U_TYPE, code(OPCODE.lui), 'rd = imm << 12', { description: RELOCATED }),
  special('auipc', U_TYPE, code(OPCODE.auipc), 'rd = pc + (imm << 12)', { description: RELOCATED }),
  special('jal', J_TYPE, code(OPCODE.jal), "rd = the next instruction's address; go to target", {
    description: CALLS,
    faults: ['frame-state', 'bad-jump-target'],
  }),
  special('jalr', JALR, code(OPCODE.jalr), "rd = the next instruction's address; go to rs1 + offset", {
    description: `${CALLS} As \`ret\` it needs the routine's frame to be gone, and clears ra.`,
    faults: ['frame-state', 'bad-jump-target', 'bad-return'],
  }),

  branch('beq', 0, 'rs1 = rs2', (a, b) => a === b),
  branch('bne', 1, 'rs1 ≠ rs2', (a, b) => a !== b),
  branch('blt', 4, 'rs1 < rs2, signed', (a, b) => a < b),
  branch('bge', 5, 'rs1 ≥ rs2, signed', (a, b) => a >= b),
  branch('bltu', 6, 'rs1 < rs2, unsigned', (a, b) => a >>> 0 < b >>> 0),
  branch('bgeu', 7, 'rs1 ≥ rs2, unsigned', (a, b) => a >>> 0 >= b >>> 0),

  load('lb', 0, 1, true),
  load('lh', 1, 2, true),
  load('lw', 2, 4, true),
  load('lbu', 4, 1, false),
  load('lhu', 5, 2, false),
  store('sb', 0, 1),
  store('sh', 1, 2),
  store('sw', 2, 4),

  ...withImmediate(binary('add', [0, 0], 'rd = rs1 + rs2', (a, b) => (a + b) | 0, {
    description: "Adding data to a pointer moves its index. Lowering sp makes or grows a frame; raising it shrinks the frame, and pops it at size zero.",
  }), 'addi', I_TYPE),
  binary('sub', [0b0100000, 0], 'rd = rs1 - rs2', (a, b) => (a - b) | 0, {
    description: 'Subtracting data from a pointer moves its index. The difference of two pointers is data.',
  }),
  ...withImmediate(binary('slt', [0, 2], 'rd = 1 if rs1 < rs2, signed, else 0', (a, b) => (a < b ? 1 : 0)), 'slti', I_TYPE),
  ...withImmediate(binary('sltu', [0, 3], 'rd = 1 if rs1 < rs2, unsigned, else 0', (a, b) => (a >>> 0 < b >>> 0 ? 1 : 0)), 'sltiu', I_TYPE),
  ...withImmediate(binary('xor', [0, 4], 'rd = rs1 ^ rs2', (a, b) => a ^ b), 'xori', I_TYPE),
  ...withImmediate(binary('or', [0, 6], 'rd = rs1 | rs2', (a, b) => a | b, {
    description: 'A pointer stays a pointer when the other operand is below 16.',
  }), 'ori', I_TYPE),
  ...withImmediate(binary('and', [0, 7], 'rd = rs1 & rs2', (a, b) => a & b, {
    description: 'A pointer stays a pointer when the mask is negative.',
  }), 'andi', I_TYPE),
  ...withImmediate(binary('sll', [0, 1], 'rd = rs1 << (rs2 mod 32)', (a, b) => a << b), 'slli'),
  ...withImmediate(binary('srl', [0, 5], 'rd = rs1 >> (rs2 mod 32), shifting in zeros', (a, b) => (a >>> b) | 0), 'srli'),
  ...withImmediate(binary('sra', [0b0100000, 5], 'rd = rs1 >> (rs2 mod 32), shifting in the sign', (a, b) => a >> b), 'srai'),

  special('fence', FENCE, code(OPCODE.miscMem), 'order memory accesses; with one hart it does nothing'),
  special('fence', NO_OPERANDS, code(OPCODE.miscMem, 0, 0b1000001, 0b10011), 'a fence that lets loads pass earlier stores', {
    mnemonic: 'fence.tso',
    specialCaseOf: 'fence',
  }),
  special('ecall', NO_OPERANDS, code(OPCODE.system), 'call the host service whose number is in a7, or trap if mtvec is set', {
    description: 'Services check their pointers like any load or store.',
    faults: ['unknown-service'],
  }),
  special('ebreak', NO_OPERANDS, code(OPCODE.system, 0, 0, 1), 'stop at a breakpoint', { faults: ['breakpoint'] }),
  special('mret', NO_OPERANDS, code(OPCODE.system, 0, 0b0011000, 2), 'return from a trap: go to mepc, with the privilege in mstatus.MPP', {
    faults: ['privilege-violation', 'bad-jump-target'],
  }),
  special('mret', NO_OPERANDS, code(OPCODE.system, 0, 0, 2), 'with --dialect rars, return from a trap: go to uepc', {
    mnemonic: 'uret',
    faults: ['illegal-instruction', 'bad-jump-target'],
  }),
  special('wfi', NO_OPERANDS, code(OPCODE.system, 0, 0b0001000, 5), 'wait for an interrupt; here it goes on at once', {
    description: 'User mode may use it unless mstatus.TW is set.',
    faults: ['privilege-violation'],
  }),
];

export const I: Extension = {
  name: 'i',
  title: 'Base integer instructions, and machine mode',
  encodings: () => BASE,
};
