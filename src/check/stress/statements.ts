// Statements that are meant to work.
import { floatingPoint } from './float.js';
import { FREE } from './service-statements.js';
import { Field, RECORD_BYTES, type Statement, type Writer } from './writer.js';

// prettier-ignore
export const BINARY = [
  'add', 'add', 'sub', 'xor', 'or', 'and', 'sll', 'srl', 'sra', 'slt', 'sltu', 'mul', 'mulh', 'mulhu', 'mulhsu',
  'div', 'divu', 'rem', 'remu', 'sh1add', 'sh2add', 'sh3add', 'andn', 'orn', 'xnor', 'min', 'max', 'minu', 'maxu',
  'rol', 'ror', 'bclr', 'bset', 'binv', 'bext', 'clmul', 'clmulh', 'clmulr', 'pack', 'packh',
];
export const UNARY = ['clz', 'ctz', 'cpop', 'sext.b', 'sext.h', 'orc.b', 'rev8', 'brev8', 'zip', 'unzip'];
export const WITH_CONSTANT = ['addi', 'addi', 'xori', 'ori', 'andi', 'slti', 'sltiu'];
export const SHIFTS = ['slli', 'srli', 'srai', 'rori', 'bseti', 'bclri', 'binvi', 'bexti'];
const CONSTANTS = [0, 1, -1, 2, 7, 15, 16, 31, 127, 128, 255, -16, -128, 2047, -2048];
/** Around the edges of small data, and with low bits that look like tags. */
const UPPER_BITS = [0x40000, 0x3ffff, 0x80000, 0x7ffff, 0xc0000, 0xbffff, 0x12345, 0xdeadb, 0x10];
export const WIDTHS = [
  { width: 1, store: 'sb', loads: ['lb', 'lbu'] },
  { width: 2, store: 'sh', loads: ['lh', 'lhu'] },
  { width: 4, store: 'sw', loads: ['lw'] },
];

function compute(w: Writer): void {
  const { random } = w;
  const operands = `${w.data()}, ${w.data()}`;
  const form = random.below(8);
  if (form < 4) w.emit(`${random.pick(BINARY)} ${operands}, ${w.data()}`);
  else if (form < 6) w.emit(`${random.pick(WITH_CONSTANT)} ${operands}, ${random.pick(CONSTANTS)}`);
  else if (form < 7) w.emit(`${random.pick(SHIFTS)} ${operands}, ${random.pick([0, 1, 4, 8, 24, 30, 31])}`);
  else w.emit(`${random.pick(UNARY)} ${operands}`);
}

export function bigValue(w: Writer, register = w.data()): void {
  w.emit(`lui ${register}, ${w.random.pick(UPPER_BITS)}`);
  w.emit(`addi ${register}, ${register}, ${w.random.pick(CONSTANTS)}`);
}

function moveData(w: Writer, base: string, offset: (width: number) => number): void {
  const { width, store, loads } = w.random.pick(WIDTHS);
  const mnemonic = w.random.chance(0.55) ? store : w.random.pick(loads);
  if (base === 'sp' || w.random.chance(0.85)) w.emit(`${mnemonic} ${w.data()}, ${offset(width)}(${base})`);
  else w.emit(`li t2, ${offset(width)}`, `${mnemonic}.r ${w.data()}, t2(${base})`);
}

const recordData: Statement = (w) => moveData(w, w.record(), (width) => w.dataOffset(width));

const rawData: Statement = (w) =>
  moveData(w, w.random.pick(['s5', w.split()]), (width) => width * w.random.below(8 / width));

export function allocateRecord(w: Writer, register = w.object()): void {
  const bytes = RECORD_BYTES + w.random.pick([0, 0, 0, 1, 4, 12, 13, 30]);
  const service = w.style.flat || (!w.style.traps && w.random.chance(0.15));
  if (!service) {
    if (w.random.chance(0.8)) w.emit(`alci ${register}, ${bytes}`);
    else w.emit(`li t2, ${bytes}`, `alc ${register}, t2`);
    return;
  }
  w.emit(`li a0, ${bytes}`);
  if (w.style.flat || w.random.chance(0.3)) w.emit('li a7, 9');
  else w.emit(`li a1, ${w.random.pick([0, 16, 32, 64])}`, 'lui a7, 6', 'addi a7, a7, -1536');
  w.emit('ecall', `mv ${register}, a0`, 'li a0, 1');
}

export function allocateSplit(w: Writer, register = w.split()): void {
  const [slots, bytes] = [w.random.between(2, 4), w.random.pick([8, 9, 12, 18])];
  const forms = [
    [`alci ${register}, ${slots}, ${bytes}`],
    [`li t2, ${bytes}`, `alci.p ${register}, t2, ${slots}`],
    [`li t2, ${slots}`, `alci.d ${register}, t2, ${bytes}`],
    ['li t2, 8', `alc ${register}, t2, t2`],
  ];
  w.emit(...w.random.pick(forms));
}

/** Loads a pointer, and keeps it unless it is null. */
function follow(w: Writer, load: string, register: string): void {
  w.emit(load);
  w.unless('beqz t2', () => w.emit(`mv ${register}, t2`));
}

function linkRecords(w: Writer): void {
  const field = w.random.pick([Field.Left, Field.Right]);
  if (w.random.chance(0.4)) follow(w, `lw t2, ${field}(${w.record()})`, w.object());
  else w.emit(`sw ${w.random.chance(0.15) ? 'zero' : w.object()}, ${field}(${w.record()})`);
}

function growList(w: Writer): void {
  allocateRecord(w, 's2');
  w.emit(`sw s1, ${Field.Left}(s2)`, 'mv s1, s2');
}

function linkSplit(w: Writer): void {
  const choice = w.random.below(7);
  if (choice === 0) w.emit(`sp ${w.object()}, 0(${w.split()})`);
  else if (choice === 1) w.emit(`sp ${w.split()}, 1(${w.split()})`);
  else if (choice === 2) w.emit(`sw ${w.split()}, ${Field.Split}(${w.record()})`);
  else if (choice === 3) follow(w, `lp t2, 0(${w.split()})`, w.object());
  else if (choice === 4) follow(w, `lp t2, 1(${w.split()})`, w.split());
  else if (choice === 5) follow(w, `lw t2, ${Field.Split}(${w.record()})`, w.split());
  else w.emit('li t2, 1', `sp.r s3, t2(s4)`, `lp.r s4, t2(s4)`);
}

function escape(w: Writer): void {
  const choice = w.random.below(6);
  if (choice < 3) w.pointAtRecord('s6', 's7');
  else if (choice < 5) w.emit(`sw ${w.random.pick(['s6', 's7'])}, ${Field.FramePointer}(${w.record()})`);
  else follow(w, `lw t2, ${Field.FramePointer}(${w.record()})`, 's6');
}

/** Works if the frame is still there. */
export const useEscaped: Statement = (w) =>
  w.emit(`${w.random.pick(['lw', 'sw', 'lbu'])} ${w.data()}, ${w.dataOffset()}(s6)`);

function interiorPointer(w: Writer): void {
  const place = `${Field.Anything}(${w.record()})`;
  w.emit(`addi s9, ${w.record()}, ${Field.Data}`);
  if (w.random.chance(0.3)) w.emit('ori s9, s9, 3', 'andi s9, s9, -4');
  w.emit(`sw s9, ${place}`, `lw s9, ${place}`, `${w.random.pick(['lw', 'sw', 'sb'])} ${w.data()}, 4(s9)`);
}

/** What C does to a pointer, and to its bytes. Other rules give data or a fault. */
function likeC(w: Writer): void {
  const { random, style } = w;
  const forms = [
    ['xori s9, s9, 5', 'xori s9, s9, 5'],
    ['li t2, 3', 'ori s9, s9, 1', 'andn s9, s9, t2'],
    ['addi t2, s9, 4', `${random.pick(['min', 'minu', 'max', 'maxu'])} s9, s9, t2`],
    [`bseti s9, s9, ${random.below(2)}`, 'binvi s9, s9, 0', 'bclri s9, s9, 0', 'bclri s9, s9, 1'],
  ];
  const wrong = random.chance(style.mischief);
  w.emit(`addi s9, ${w.record()}, ${Field.Data}`);
  if (wrong || style.rules['pointer-arithmetic'] === 'wide') w.emit(...random.pick(forms));
  const offset = wrong || style.rules.misaligned === 'allow' ? random.below(4) : 0;
  w.emit(`${random.pick(['lw', 'lh', 'sw', 'sh'])} ${w.data()}, ${offset}(s9)`);
  if (!wrong && style.rules['pointer-bytes'] === 'fault') return;
  const record = w.record();
  const [word, byte] = [0, random.pick([0, 0, 0, 1, 3])].map(
    (offset) => `${Field.Anything + offset}(${record})`,
  );
  w.emit(
    `sw s9, ${word}`,
    `lbu t2, ${byte}`,
    `xori t2, t2, ${random.pick([0, 1, 8, 15])}`,
    `sb t2, ${byte}`,
    `lw s9, ${word}`,
  );
}

function keepAnything(w: Writer): void {
  const place = `${Field.Anything}(${w.record()})`;
  const source = w.random.pick(['s5', 's6', 's9', 's10', 't3', 'tp', 'gp', 't0']);
  w.emit(w.random.pick([`sw ${source}, ${place}`, `lw s9, ${place}`, `sb t1, ${place}`]));
}

function walkArray(w: Writer): void {
  const [record, again] = [w.record(), w.label()];
  w.emit(`addi t2, ${record}, ${Field.Data}`, `addi s9, ${record}, ${RECORD_BYTES}`, `${again}:`);
  w.emit('lbu t0, 0(t2)', 'add t0, t0, t1', 'sb t0, 0(t2)', 'addi t2, t2, 3', `bltu t2, s9, ${again}`);
  w.emit(`sub ${w.data()}, s9, ${record}`);
}

function indexArray(w: Writer): void {
  const record = w.record();
  w.emit(`andi t2, ${w.data()}, 1`);
  if (w.random.chance(0.5)) w.emit(`sh2add t2, t2, ${record}`);
  else w.emit('slli t2, t2, 2', w.random.pick([`add t2, t2, ${record}`, `add t2, ${record}, t2`]));
  w.emit(`${w.random.pick(['lw', 'sw'])} ${w.data()}, ${Field.Data}(t2)`);
}

function useStatics(w: Writer): void {
  const choice = w.random.below(3);
  if (choice === 0) w.emit('la t2, table', `lw ${w.data()}, ${4 * w.random.below(2)}(t2)`);
  else if (choice === 1) w.emit('la t2, table', 'lw t2, 8(t2)', `sw ${w.data()}, 0(t2)`);
  else if (!w.style.flat && w.random.chance(0.5))
    w.emit(
      `${w.random.pick(['lw', 'sw', 'lbu'])} ${w.data()}, ${w.dataOffset()}(gp) # gp state`,
      'addi s9, gp, 4 # gp record',
    );
  else w.emit('la t2, state', `lw t0, ${Field.Data}(t2)`, 'addi t0, t0, 1', `sw t0, ${Field.Data}(t2)`);
}

export function print(w: Writer, register = w.data()): void {
  if (w.style.boots) w.emit(`sb ${register}, 0(tp)`);
  else w.emit('li a7, 1', 'ecall');
}

function frameSlots(w: Writer): void {
  if (!w.routine.frame.startsWith('push')) return recordData(w);
  const register = w.random.pick(['t0', 's1', 's3', 's6']);
  const slot = w.random.below(2);
  w.emit(`sv ${register}, ${slot}`);
  if (w.random.chance(0.7)) w.emit(`rst ${register}, ${slot}`);
}

const query: Statement = (w) =>
  w.emit(
    `${w.random.pick(['qsz', 'qpi', 'qdtb', 'qdth', 'qdtw', 'qdtd'])} ${w.data()}, ${w.random.pick([w.record(), w.split(), 's5'])}`,
  );

function freeObject(w: Writer): void {
  if (w.style.traps) return;
  w.emit('alci s9, 48', `sw s1, 0(s9)`, `sw s9, ${Field.Anything}(${w.record()})`);
  w.emit('mv a0, s9', ...FREE, 'li a0, 2');
  if (w.random.chance(0.1)) w.emit(`lw s9, ${Field.Anything}(${w.record()})`, 'qsz t0, s9');
}

/** Overwrites an instruction that is about to run. */
function changeCode(w: Writer): void {
  const [model, target] = [w.label(), w.label()];
  w.emit(`la t2, ${model}`, 'lw t2, 0(t2)', `la s9, ${target}`);
  w.unless(`blt ${w.data()}, ${w.data()}`, () => w.emit('sw t2, 0(s9)'));
  w.emit(`${model}:`, 'addi t0, t0, 7', `${target}:`, 'xori t1, t1, 1');
}

const times = (count: number, statement: Statement): Statement[] =>
  new Array<Statement>(count).fill(statement);

const ON_BOTH_MACHINES = [
  ...times(6, compute),
  ...times(3, bigValue),
  ...times(8, recordData),
  ...times(2, rawData),
  ...times(2, allocateRecord),
  ...times(4, linkRecords),
  ...times(6, escape),
  ...times(2, keepAnything),
  ...[growList, interiorPointer, walkArray, indexArray, useStatics, print, floatingPoint],
];

export const FLAT_STATEMENTS = [...ON_BOTH_MACHINES, changeCode];

export const OBJECT_STATEMENTS = [
  ...ON_BOTH_MACHINES,
  ...times(3, linkSplit),
  ...times(2, frameSlots),
  ...[allocateSplit, query, freeObject, likeC, likeC],
];
