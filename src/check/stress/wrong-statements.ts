// Statements that try to break a promise, or are simply random.
import { instructionSet } from '../../isa/instruction-set.js';
import { withOperand } from '../../isa/operand.js';
import { hex } from '../../text/numbers.js';
import { FREE } from './service-statements.js';
import { useEscaped } from './statements.js';
import { Field, RECORD_BYTES, type Statement, type Writer } from './writer.js';

const LOADS_AND_STORES = ['lb', 'lbu', 'lh', 'lw', 'lw', 'sb', 'sh', 'sw', 'sw'];
const POINTERS = ['s1', 's2', 's3', 's5', 's6', 's7', 's8', 's9', 's10', 'sp', 's0', 't3', 'tp', 'ra'];
const EDGES = [-4, -1, 0, 1, 2, 8, 12, 16, 31, 32, 33, 36, 44, 48, 52, 60, 64, 68, 80];

/** The registers that the conventions fill, and above all ra and sp. */
const BUSY_REGISTERS = [0, 1, 1, 2, 2, 2, 3, 4, 5, 6, 7, 8, 9, 10, 18, 19, 21, 22, 23, 24, 25, 26, 28, 29];
const SMALL_NUMBERS = [0, 0, 0, 1, 2, 4, 8, 12, 16, 20, 32, 44, 48, -1, -4, -8, -16];

function nearEdge(w: Writer): void {
  const { random } = w;
  const moved = random.pick([w.data(), w.data(), 's9', 'ra']);
  w.emit(`${random.pick(LOADS_AND_STORES)} ${moved}, ${random.pick(EDGES)}(${random.pick(POINTERS)})`);
}

function overrun(w: Writer): void {
  const record = w.record();
  w.emit(`qsz t2, ${record}`, `add t2, t2, ${record}`);
  w.emit(`${w.random.pick(LOADS_AND_STORES)} ${w.data()}, ${w.random.pick([-1, 0, 0, 4])}(t2)`);
}

function rawWord(w: Writer): void {
  const word = w.random.word();
  // Five ones would announce an instruction of 48 bits or more.
  const long = (word & 0x1f) === 0x1f ? word ^ 4 : word;
  w.emit(`.insn ${(word & 3) === 3 ? hex(long) : hex(word & 0xffff, 4)}`);
}

/** Any instruction of the machine, with operands that are likely to mean something. */
function anyInstruction(w: Writer): void {
  const { random } = w;
  const { encodings } = instructionSet();
  let encoding = random.pick(encodings);
  // Most records are arithmetic or atomics, and the others have more ways to go wrong.
  for (let tries = 0; tries < 2 && 'effect' in encoding && encoding.effect.kind !== 'special'; tries++)
    encoding = random.pick(encodings);
  let word = encoding.match;
  for (const operand of encoding.format.operands) {
    const csr = operand.kind === 'csr' && random.pick([0x340, 0x340, 0x341, 0x343, 0x305, 0xcc0]);
    word = withOperand(
      word,
      operand,
      csr || random.pick(operand.kind === 'register' ? BUSY_REGISTERS : SMALL_NUMBERS),
    );
  }
  w.emit(`.insn ${hex(word, 2 * encoding.format.length)}`);
}

/** Calls, returns, pushes and pops that are out of step. */
const WRONG_COLOURS: readonly (readonly string[])[] = [
  ['ret'],
  ['pop'],
  ['pop', 'pop'],
  ['push 1, 32'],
  ['pusht 0, 0'],
  ['addi sp, sp, 48', 'sw t0, 40(sp)'],
  ['addi sp, sp, 48', 'addi sp, sp, 16'],
  ['mv s6, sp', 'push 2, 32', `lw t0, ${Field.Data}(s6)`],
];

const BAD_IDEAS: readonly (readonly string[])[] = [
  ['rtlib'],
  ['addi sp, sp, 16'],
  ['addi sp, sp, 48'],
  ['addi sp, sp, 3', 'addi sp, sp, -3'],
  ['addi sp, sp, -5'],
  ['mv s6, sp'],
  ['mv sp, s6'],
  ['mv sp, s7'],
  ['mv sp, t0'],
  ['lui sp, 4', 'addi sp, sp, -32'],
  ['lui sp, 4', 'addi sp, sp, 16'],
  ['mv t3, ra', `sw t3, ${Field.Anything}(s8)`, `lw s9, ${Field.Anything}(s8)`, 'lw t0, 0(s9)'],
  ['mv t2, ra', 'mv ra, t2'],
  ['addi ra, ra, 4'],
  [`sw ra, ${Field.Anything}(s1)`, `lw ra, ${Field.Anything}(s1)`],
  [`sw ra, ${Field.Anything}(sp)`],
  ['xori t2, s1, 0', 'lw t0, 0(t2)'],
  ['lui t2, 16', 'lw t0, 0(t2)'],
  ['lw t0, 0(zero)'],
  ['srli t2, s7, 4', 'slli t2, t2, 4', 'lw t0, 20(t2)'],
  ['sw s1, 0(s5)'],
  ['sp t0, 0(s3)'],
  ['sp s6, 1(s3)', 'lp s9, 1(s3)'],
  ['lp t2, 2(s3)'],
  ['sv t0, 0', 'lp t2, 0(sp)'],
  ['lp sp, 0(t4)'],
  ['lp t2, 0(t5)'],
  ['sp s7, 1(s3)', 'lp sp, 1(s3)', 'sp zero, 1(s3)'],
  ['addi t2, sp, -16', 'sp t2, 1(s3)', 'lp sp, 1(s3)', 'addi sp, sp, 16', 'sp zero, 1(s3)'],
  ['sv t1, 0', 'mv t2, sp', 'lp.r t2, zero(t2)'],
  ['sp.r t1, zero(s3)'],
  ['csrrw t2, mtvec, s1'],
  ['li t2, 4', 'csrrw t2, mtvec, t2'],
  ['li t0, 1', 'li t2, 3', 'ciop t2, t0, t2', 'qsz t0, t2'],
  ['addi sp, sp, -4', 'sw t1, 0(sp)', 'addi sp, sp, 1', 'addi sp, sp, -1', 'lw t0, 0(sp)', 'addi sp, sp, 4'],
  ['sv sp, 0', 'rst sp, 0'],
  ['sw sp, 16(s8)', 'lw sp, 16(s8)'],
  ['csrrw sp, mscratch, sp'],
  ['csrrw s9, mscratch, s6', 'csrrw sp, mscratch, sp'],
  ['csrrw s9, mscratch, s7', 'csrrw sp, mscratch, sp'],
  [`lbu t0, ${Field.Left}(s8)`],
  [`sb t0, ${Field.Left + 3}(s8)`, `lw t0, ${Field.Left}(s8)`, `sw zero, ${Field.Left}(s8)`],
  ['la t2, table', 'sw t0, 0(t2)'],
  [`sw t0, ${Field.Data}(s10)`],
  [`lw t2, ${Field.Left}(s10)`, `sw t0, ${Field.Data}(t2)`],
  [`lw t2, ${Field.Left}(s10)`, `addi t2, t2, ${Field.Data}`, 'amoadd.w t0, t0, (t2)'],
  [`addi t2, s10, ${Field.Data}`, 'lr.w t0, (t2)', 'sc.w t0, t1, (t2)'],
  [`lw t0, ${Field.Data}(s9)`],
  ['mv a0, s9', ...FREE, 'li a0, 3'],
  ['li a7, 77', 'ecall'],
  ['alc t2, t0'],
  ['alc.d t2, s1'],
  ['auipc t2, 0', 'sw t0, 0(t2)'],
  ['jalr ra, 0(t3)'],
  ['jalr zero, 4(t3)'],
  ['jlib 8(t3)'],
  ['jalr ra, 0(s1)'],
  ['check'],
  ['ebreak'],
  ['unsl s10'],
  ['li t2, 5', 'ciop t2, t2, t2', 'sb t0, 0(t2)'],
  ['addi t2, sp, 16', 'amoswap.w t2, ra, (t2)'],
  [`addi t2, s8, ${Field.Anything}`, 'sw s7, 0(t2)', 'amoadd.w s9, t0, (t2)'],
  [`sw s6, ${RECORD_BYTES + 16}(s7)`],
];

const wrongColours: Statement = (w) => w.emit(...w.random.pick(WRONG_COLOURS));
const badIdea: Statement = (w) => w.emit(...w.random.pick(BAD_IDEAS));

export const FLAT_MISCHIEF = [nearEdge, rawWord, anyInstruction];

// prettier-ignore
export const OBJECT_MISCHIEF = [
  ...FLAT_MISCHIEF, nearEdge, overrun, anyInstruction, anyInstruction, badIdea, badIdea, badIdea, badIdea,
  wrongColours, wrongColours, useEscaped, useEscaped,
];
