import { special } from '../define.js';
// prettier-ignore
import {
  code, format, I_OFFSET, I_UNSIGNED, INDEXED_LOAD, INDEXED_STORE, LOAD, NO_OPERANDS, OPCODE, R_TYPE, RD, RD_ONLY,
  RS1, RS2, STORE, UNARY,
} from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { onlyRegister, register, unsigned } from '../operand.js';

const RA = 1;
const FRAME = 2;

const NEW_OBJECT = { ...RD, except: [FRAME] };
const PI = unsigned('pi', { 11: '4:0' });
const DELTA = unsigned('delta', { 31: '6:0' }, { role: 'extra' });
const SLOT = unsigned('slot', { 24: '4:0' });
const LINK = onlyRegister('ra', RA);
const ENTRY = { offset: I_OFFSET, base: RS1 };

const ALC = format([NEW_OBJECT, RS1, RS2]);
const ALCI_P = format([NEW_OBJECT, RS1, { ...I_UNSIGNED, name: 'pi' }]);
const ALCI_D = format([NEW_OBJECT, RS1, { ...I_UNSIGNED, name: 'delta' }]);
const ALCI = format([register('rd', 19), PI, DELTA], {
  alternatives: [{ mnemonic: 'pusht', arguments: [PI, DELTA], implied: { rd: FRAME } }],
});
const SIZE_IN_REGISTER = format([NEW_OBJECT, RS1]);
const SIZE_IN_WORD = format([NEW_OBJECT, { ...I_UNSIGNED, name: 'size' }]);
const PUSH = format([PI, DELTA], { fixed: { rd: FRAME } });
const SAVE = format([register('rs2', 11), SLOT], { fixed: { rs1: FRAME } });
const RESTORE = format([RD, SLOT], { fixed: { rs1: FRAME } });
const JLIB = format([ENTRY], {
  alternatives: [{ arguments: [LINK, ENTRY] }, { arguments: [RS1, I_OFFSET] }],
});

// The sheet names registers in these two words where the authors' assembler leaves zeros. Each word has a
// syntax of its own, so that a disassembly assembles to what it came from.
const SHEET_POP = format([onlyRegister('frame', FRAME)]);
const SHEET_JLIB = format([LINK, RS1, I_OFFSET]);

const { custom0, custom1, system } = OPCODE;

const POINTER = ['null-dereference', 'not-a-pointer'];
const QUERY = { faults: [...POINTER, 'dangling-reference'] };
const SLOT_FAULTS = [
  ...POINTER,
  'out-of-bounds',
  'type-mismatch',
  'code-access',
  'dangling-reference',
  'frame-state',
  'frame-slot',
];
const LOADS = { faults: SLOT_FAULTS };
const STORES = { faults: [...SLOT_FAULTS, 'write-protected', 'heap-overflow'] };
const IN_FRAME = ['out-of-bounds', 'frame-state', 'frame-slot'];
const PUSHES = ['frame-state', 'stack-overflow'];
const ALLOCATES = { faults: ['bad-allocation', 'heap-overflow'] };
const SPLIT = {
  ...ALLOCATES,
  description:
    'Its slots, for `lp` and `sp`, start null. Its data bytes start as zero and cannot hold pointers.',
};
const ORDINARY = {
  ...ALLOCATES,
  description: 'It starts as zero. Each word holds data or a pointer, moved with `lw` and `sw`.',
};
const DATA_ONLY = {
  ...ALLOCATES,
  description: 'It starts as zero. It holds raw bytes, so no word is ever boxed and none can be a pointer.',
};
const PRIVILEGED = ['privilege-violation'];
const ON_POINTER = { faults: [...PRIVILEGED, ...QUERY.faults] };
const SEALS = { faults: [...PRIVILEGED, ...POINTER, 'type-mismatch'] };

const POP = special('pop', NO_OPERANDS, code(custom0, 0, 12), "remove the routine's own frame", {
  description:
    "It flips the frame's colour, erases its header and adds one to the pop counter. Every pointer into the frame dangles from then on.",
  faults: ['frame-state', 'stack-overflow'],
});

const CALL_LIBRARY = special(
  'jlib',
  JLIB,
  code(custom0, 3),
  'call the public routine at rs1 + offset, in another code object',
  {
    description:
      "The caller needs an own frame, and the target must lie below its object's public end. It flips the colour of ra and sets the library-entry bit.",
    faults: ['frame-state', 'bad-jump-target'],
  },
);

// prettier-ignore
const INSTRUCTIONS: readonly Instruction[] = [
  special('alc-sized', SIZE_IN_REGISTER, code(custom1, 0), 'rd = a new ordinary object of rs1 bytes', { ...ORDINARY, mnemonic: 'alc' }),
  special('alci-sized', SIZE_IN_WORD, code(custom1, 2), 'rd = a new ordinary object of size bytes', { ...ORDINARY, mnemonic: 'alci', faults: ['heap-overflow'] }),
  special('alc.d-sized', SIZE_IN_REGISTER, code(custom1, 1), 'rd = a new data-only object of rs1 bytes', { ...DATA_ONLY, mnemonic: 'alc.d' }),
  special('alci.d-sized', SIZE_IN_WORD, code(custom1, 3), 'rd = a new data-only object of size bytes', { ...DATA_ONLY, mnemonic: 'alci.d', faults: ['heap-overflow'] }),
  special('alc', ALC, code(custom0, 4), 'rd = a new split object with rs1 pointer slots and rs2 data bytes', SPLIT),
  special('alci.p', ALCI_P, code(custom0, 5), 'rd = a new split object with pi pointer slots and rs1 data bytes', SPLIT),
  special('alci.d', ALCI_D, code(custom0, 6), 'rd = a new split object with rs1 pointer slots and delta data bytes', SPLIT),
  special('alci', ALCI, code(custom0, 7), 'rd = a new split object with pi pointer slots and delta data bytes', {
    description: `${SPLIT.description} With rd = frame it is \`pusht\`, and pushes a terminal frame, which has no slot for ra.`,
    faults: ['heap-overflow', ...PUSHES],
  }),

  special('lp', LOAD, code(custom0, 2), "rd = the pointer in slot (index + offset) of rs1's object", {
    ...LOADS,
    description: "Loading ra through x2 reads the frame's hidden slot, whatever the offset. A pointer loaded from a sealed object, or through a read-only pointer, is read-only.",
  }),
  special('sp', STORE, code(custom0, 1), "slot (index + offset) of rs1's object = rs2, a pointer or null", {
    ...STORES,
    description: "Storing ra through x2 writes the frame's hidden slot, whatever the offset.",
  }),
  special('lp.r', INDEXED_LOAD, code(custom0, 0, 1), "rd = the pointer in slot (index + rs2) of rs1's object", { faults: SLOT_FAULTS.filter((name) => name !== 'frame-slot'), alias: 'lp' }),
  special('sp.r', INDEXED_STORE, code(custom0, 0, 0), "slot (index + rs2) of rs1's object = rs3, a pointer or null", { ...STORES, alias: 'sp' }),

  special('qsz', UNARY, code(custom1, 4), "rd = the number of data bytes in rs1's object", QUERY),
  special('qdtb', UNARY, code(custom0, 0, 4), "rd = the size of the data area of rs1's object, in bytes", QUERY),
  special('qdth', UNARY, code(custom0, 0, 5), "rd = the size of the data area of rs1's object, in whole halfwords", QUERY),
  special('qdtw', UNARY, code(custom0, 0, 6), "rd = the size of the data area of rs1's object, in whole words", QUERY),
  special('qdtd', UNARY, code(custom0, 0, 7), "rd = the size of the data area of rs1's object, in whole doublewords", QUERY),
  special('qpi', UNARY, code(custom0, 0, 8), "rd = the number of pointer slots in rs1's object", QUERY),

  special('push', PUSH, code(custom0, 7, 0, 3, FRAME), 'push a frame with pi pointer slots and delta data bytes', {
    description: "The routine must have no frame yet. The frame's key is the pop counter, and it has a hidden slot for ra.",
    faults: PUSHES,
  }),
  special('pushg', PUSH, code(custom0, 7, 0, 2, FRAME), 'push a gate frame with pi pointer slots and delta data bytes', {
    description: 'As `push`, with a second hidden slot, for x3.',
    faults: PUSHES,
  }),
  POP,
  { ...POP, format: SHEET_POP, match: code(custom0, 0, 12, 0, FRAME, FRAME), meaning: 'as `pop`, with the register fields as the sheet has them', description: undefined },
  special('sv', SAVE, code(custom0, 0, 2, 0, FRAME), "save rs2, data or a pointer, in a slot of the routine's frame", { faults: [...IN_FRAME, 'heap-overflow'] }),
  special('rst', RESTORE, code(custom0, 0, 3, 0, FRAME), "rd = what was saved in a slot of the routine's frame", { faults: IN_FRAME }),

  CALL_LIBRARY,
  { ...CALL_LIBRARY, format: SHEET_JLIB, match: code(custom0, 3, 0, 0, 0, RA), meaning: 'as `jlib`, with ra in the rd field as the sheet has it', description: undefined },
  special('rtlib', NO_OPERANDS, code(custom0, 0, 17), 'return to a caller in another code object', {
    description: "The routine's frame must be gone, and ra must have the library-entry bit. It clears ra.",
    faults: ['frame-state', 'bad-return'],
  }),
  special('gcp', RD_ONLY, code(custom0, 0, 9), "rd = the current code object's context object, or null"),
  special('cpfc', NO_OPERANDS, code(custom0, 0, 18), 'x3 = a pointer to the current code object'),
  special('check', NO_OPERANDS, code(custom0, 0, 19), 'fault unless x3 points to the current code object', { faults: ['code-check'] }),

  special('alcb', RD_ONLY, code(system, 0, 126), 'rd = the bumper of a new, empty stack', {
    description: '`sp frame, 0(rd)` parks the running stack in its bumper, and `lp frame, 0(rd)` resumes one.',
    faults: [...PRIVILEGED, 'heap-overflow', 'stack-overflow'],
  }),
  special('ciop', R_TYPE, code(system, 0, 127), 'rd = an io pointer to device rs1; rs2 is size × 2 + g', {
    description: 'With g = 1 the size counts 4 KiB pages. Device 1 is the console UART: byte 0 is data and byte 1 status.',
    faults: [...PRIVILEGED, 'bad-allocation'],
  }),
  special('ccp', UNARY, code(system, 0, 126, 16), 'rd = a pointer to the start of the code object at address rs1', {
    description: 'Given a pointer, it yields the start of its object.',
    faults: [...PRIVILEGED, 'bad-jump-target', 'dangling-reference'],
  }),
  special('rpr', UNARY, code(system, 0, 126, 17), 'rd = rs1 without its read-only mark', { faults: PRIVILEGED }),
  special('qpir', UNARY, code(system, 0, 126, 20), 'rd = the raw pi attribute word of rs1, as data', ON_POINTER),
  special('qdtr', UNARY, code(system, 0, 126, 21), 'rd = the raw delta attribute word of rs1, as data', ON_POINTER),
  special('qptr', UNARY, code(system, 0, 126, 22), 'rd = the raw pointer word of rs1, as data', { faults: PRIVILEGED }),
  special('seal', RD_ONLY, code(system, 0, 126, 0, 2), "seal rd's object", {
    ...SEALS,
    description: 'A sealed object refuses user-mode stores, and pointers loaded from it are read-only.',
  }),
  special('unsl', RD_ONLY, code(system, 0, 126, 0, 3), "unseal rd's object", SEALS),
];

export const ZOR: Extension = {
  name: 'zor',
  title: 'Objects, frames and code objects',
  encodings: () => INSTRUCTIONS,
};
