// The shape of a generated program: its routines, loops, calls and stacks.
import { dive, haunt, relay, reserveAcrossCalls, snoop } from './episodes.js';
import { jumpStatement, prepareJumps } from './jumps.js';
import type { Random } from './random.js';
import { serviceStatement } from './service-statements.js';
import { specialStatement } from './special-statements.js';
import {
  FLAT_STATEMENTS,
  OBJECT_STATEMENTS,
  allocateRecord,
  allocateSplit,
  bigValue,
  useEscaped,
} from './statements.js';
import { vectorStatement } from './vector.js';
import { Field, RECORD_BYTES, Writer, type Routine, type Style } from './writer.js';
import { FLAT_MISCHIEF, OBJECT_MISCHIEF } from './wrong-statements.js';

const LOOP_COUNTERS = ['a2', 'a3', 'a4', 'a5', 'a6'];
const BRANCHES = ['beq', 'bne', 'blt', 'bge', 'bltu', 'bgeu'];

const nameOf = ({ number }: Routine): string => (number === 0 ? 'main' : `routine${number}`);

function call(w: Writer): void {
  const { routine, routines, random } = w;
  if (!w.canCall) return simpleStatement(w);
  const recurses = routine.number > 0 && random.chance(0.2);
  if (!recurses && routine.number === routines.length - 1) return simpleStatement(w);
  const callee = recurses ? routine : routines[random.between(routine.number + 1, routines.length - 1)];
  if (random.chance(0.5)) w.pointAtRecord('s7', 's8');
  if (callee.inLibrary !== routine.inLibrary) {
    const entry = 4 * (callee.number - routines.findIndex(({ inLibrary }) => inLibrary));
    w.emit('la t3, @library', random.chance(0.7) ? `jlib ${entry}(t3)` : `jalr ra, ${entry}(t3)`);
  } else if (recurses) {
    w.unless('bge zero, s11', () => w.emit('addi s11, s11, -1', `jal ra, ${nameOf(callee)}`));
  } else if (random.chance(0.2)) {
    w.emit(`la t3, ${nameOf(callee)}`, 'jalr ra, 0(t3)');
  } else {
    w.emit(`jal ra, ${nameOf(callee)}`);
  }
  w.pointAtRecord('s7', 's8');
}

function loop(w: Writer, body = block): void {
  if (w.inLoop) return call(w);
  const [counter, again] = [LOOP_COUNTERS[w.routine.number], w.label()];
  const longest = w.routine.number === 0 ? w.style.longestLoop : 3;
  w.emit(`li ${counter}, ${w.random.between(2, longest)}`, `${again}:`);
  w.inLoop = true;
  body(w, w.random.between(1, 5));
  w.inLoop = false;
  w.emit(`addi ${counter}, ${counter}, -1`, `blt zero, ${counter}, ${again}`);
}

/** A variable-length array, as GCC makes one. The record at the new sp takes the place of the frame's own. */
function growFrame(w: Writer): void {
  const { frame, bytes } = w.routine;
  if (frame !== 'growable') return call(w);
  const extra = w.random.pick([32, 48, 64]);
  w.emit(`li t2, ${extra}`, 'sub sp, sp, t2');
  if (w.random.chance(0.5)) w.emit('addi t2, sp, 15', 'srli t2, t2, 4', 'slli t2, t2, 4', 'sw t0, 20(t2)');
  w.emit(`addi s0, sp, ${extra + bytes}`, `sw t1, ${Field.Data - bytes}(s0)`);
  simpleStatement(w);
  w.emit(w.random.chance(0.5) ? `addi sp, s0, ${-bytes}` : `addi sp, sp, ${extra}`);
}

/** Reads or writes the caller's public area, which is as long as the caller happens to have made it. */
function stackArgument(w: Writer): void {
  const { frame, bytes, number } = w.routine;
  if (w.routines.slice(0, number).some((caller) => caller.frame !== 'growable') || number === 0)
    return simpleStatement(w);
  const size = frame === 'growable' ? bytes : frame === 'none' ? 0 : RECORD_BYTES;
  const base = w.routine.parameterBytes && frame !== 'none' && w.random.chance(0.6) ? 't2' : 'sp';
  if (base === 't2') w.emit('mv t2, sp');
  w.emit(`${w.random.pick(['lw', 'lbu', 'sw', 'sh'])} ${w.data()}, ${size + Field.Data}(${base})`);
}

const SWAP_STACKS = 'csrrw sp, mscratch, sp';

/** Works on another stack for a while, and may leave a frame there. */
function visitOtherStack(w: Writer): void {
  const { routine } = w;
  if (!w.style.staysInMachineMode || routine.number !== 0) return call(w);
  const swaps = w.style.mscratch === 'entry-stack' && w.random.chance(0.8);
  w.emit(...(swaps ? [SWAP_STACKS] : ['sp sp, 0(t4)', 'lp sp, 0(t5)']), 'addi sp, sp, -48');
  w.routine = { ...routine, frame: 'growable' };
  for (let count = w.random.between(1, 4); count > 0; count--) w.random.pick([call, simpleStatement])(w);
  w.routine = routine;
  if (w.random.chance(0.6)) w.emit('addi sp, sp, 48');
  w.emit(...(swaps ? [SWAP_STACKS] : ['sp sp, 0(t5)', 'lp sp, 0(t4)']), 'mv s7, s8');
}

/** The same routine in the same place, several times over: what it takes to reuse an address and a key. */
function repeatCall(w: Writer): void {
  for (let count = w.random.between(2, 3); count > 0; count--) call(w);
}

function simpleStatement(w: Writer): void {
  const { random, style } = w;
  if (style.vectors && random.chance(0.4)) vectorStatement(w);
  else if (random.chance(style.mischief)) random.pick(style.flat ? FLAT_MISCHIEF : OBJECT_MISCHIEF)(w);
  else if (style.jumps && random.chance(0.2)) jumpStatement(w);
  else if (!style.flat && random.chance(0.05)) serviceStatement(w);
  else if (random.chance(style.specials)) specialStatement(w);
  else random.pick(style.flat ? FLAT_STATEMENTS : OBJECT_STATEMENTS)(w);
}

const branch = (w: Writer): void =>
  w.unless(`${w.random.pick(BRANCHES)} ${w.data()}, ${w.data()}`, () => block(w, w.random.between(1, 2)));

/** A block with a variable of its own, to which s6 goes on pointing. */
function scope(w: Writer): void {
  if (!w.style.narrows || !w.hasRecordFrame) return simpleStatement(w);
  const [start, end] = [w.label(), w.label()];
  w.emit(`${start}:`, `mv s6, sp # starts ${RECORD_BYTES} from ${start} to ${end}`);
  block(w, w.random.between(1, 2));
  useEscaped(w);
  w.emit(`${end}:`);
}

const COMPOUND = [
  scope,
  call,
  call,
  call,
  repeatCall,
  loop,
  loop,
  branch,
  growFrame,
  stackArgument,
  visitOtherStack,
];

function block(w: Writer, statements: number): void {
  for (let count = 0; count < statements; count++)
    (w.random.chance(0.3) ? w.random.pick(COMPOUND) : simpleStatement)(w);
}

function specialBlock(w: Writer, statements: number): void {
  for (let count = 0; count <= statements; count++)
    (w.random.chance(0.8) ? specialStatement : simpleStatement)(w);
}

function enter(w: Writer): void {
  const { frame, bytes } = w.routine;
  if (frame === 'growable') {
    w.emit(`addi sp, sp, ${-bytes}`, `sw ra, ${bytes - 4}(sp)`);
    w.emit(`sw ${w.data()}, ${w.random.pick([Field.Data, bytes - 8])}(sp)`);
  } else if (frame.startsWith('push')) {
    w.emit(`${frame} ${w.random.between(2, 3)}, ${RECORD_BYTES}`);
    if (frame !== 'pusht') w.emit(w.random.pick(['sp ra, 0(sp)', 'sw ra, 12(sp)']));
    if (frame === 'pushg') w.emit('cpfc', 'sp gp, 0(sp)');
  }
}

function leave(w: Writer): void {
  const { frame, bytes, number, inLibrary } = w.routine;
  if (frame === 'growable') w.emit(`lw ra, ${bytes - 4}(sp)`, `addi sp, sp, ${bytes}`);
  if (frame === 'pushg') w.emit('lp gp, 0(sp)', 'check');
  if (frame === 'push' || frame === 'pushg') w.emit(w.random.pick(['lp ra, 0(sp)', 'lw ra, 12(sp)']));
  if (frame.startsWith('push')) w.emit('pop');
  const next = w.routines.at(number + 1);
  if (frame === 'on-demand') w.emit(...(w.style.traps ? ['ret'] : ['li a7, 93', 'ecall']));
  else if (number > 0 && next?.inLibrary === inLibrary && w.random.chance(0.1))
    w.emit('mv s7, s8', `jal zero, ${nameOf(next)}`);
  else w.emit(inLibrary && !w.routines[number - 1].inLibrary && w.random.chance(0.3) ? 'rtlib' : 'ret');
}

/** Machine-mode set-up, which may end by dropping to user mode. */
function boot(w: Writer): void {
  w.emit('li t0, 1', 'li t2, 4', 'ciop tp, t0, t2', 'alci s10, 32');
  w.emit(`sw s1, ${Field.Left}(s10)`, `sw s3, ${Field.Split}(s10)`, `sw t1, ${Field.Data}(s10)`, 'seal s10');
  // So that a read-only pointer has pointers to pass its mark to.
  if (w.style.loopsOnSpecials)
    w.emit(
      'sp s1, 0(s3)',
      `sw s1, ${Field.Right}(s1)`,
      `sw s3, ${Field.Split}(s1)`,
      `sw s5, ${Field.Anything}(s1)`,
    );
  if (w.style.staysInMachineMode) w.emit('alcb t4', 'alcb t5');
  if (w.random.chance(0.3)) w.emit(`li t2, ${w.random.pick([0x08, 0x80, 0x88])}`, 'csrrw zero, mstatus, t2');
  if (w.style.traps) w.emit('la t2, handler', 'csrrw zero, mtvec, t2');
  if (!w.style.staysInMachineMode) w.emit('la t2, user', 'csrrw zero, mepc, t2', 'mret', 'user:');
}

function setUp(w: Writer): void {
  w.emit('la s8, record', 'mv s7, s8', 'mv s6, s8', `li s11, ${w.random.between(w.style.jumps ? 2 : 0, 6)}`);
  allocateRecord(w, 's1');
  w.emit('mv s2, s1');
  if (w.style.flat) w.emit('la s3, state', 'mv s4, s3', 'mv s5, s3');
  else {
    allocateSplit(w, 's3');
    w.emit('mv s4, s3', 'alci.d s5, 16');
  }
  bigValue(w, 't1');
  if (w.style.boots) boot(w);
}

function entryBody(w: Writer): void {
  const { random, style } = w;
  if (style.jumps) prepareJumps(w);
  if (style.hauntsFirst) haunt(w);
  if (style.snoopsFirst) snoop(w);
  if (style.relaysFirst) relay(w);
  if (style.divesFirst) dive(w);
  if (style.loopsOnSpecials) loop(w, specialBlock);
  loop(w);
  if (style.mscratch === 'entry-stack') visitOtherStack(w);
  block(w, random.between(3, 9));
  if (random.chance(0.06)) dive(w);
  if (random.chance(0.06)) random.pick([snoop, reserveAcrossCalls])(w);
  if (random.chance(style.haunting)) haunt(w);
}

function writeRoutine(w: Writer, routine: Routine): void {
  const { random, style } = w;
  w.routine = routine;
  w.emit(`${nameOf(routine)}:`);
  if (routine.parameterBytes) w.emit(`# stack parameters ${routine.parameterBytes}`);
  if (routine.number === 0) setUp(w);
  enter(w);
  if (routine.inLibrary) w.emit('gcp t2', `sw t0, ${Field.Data}(t2)`);
  // The one use of an escaped pointer that needs no mischief: a newer frame may stand where its frame did.
  if (routine.number > 0 && random.chance(0.12))
    w.unless(`${random.pick(BRANCHES)} t0, t1`, () => useEscaped(w));
  if (routine.number === 0) entryBody(w);
  else block(w, random.between(1, 5));
  if (routine.number === 0 && style.traps) w.emit('jal zero, end');
  else leave(w);
  if (routine.parameterBytes) w.emit('# stack parameters');
}

/** Skips the instruction that faulted. Some handlers make a frame, on their own stack or on what they interrupted. */
function writeHandler(w: Writer): void {
  // mtvec drops the low two bits of its pointer.
  const halves = w.lines.filter((line) => /^\.insn 0x....$/.test(line)).length;
  if (halves % 2 === 1) w.emit('.insn 0x0001');
  const swap = w.style.mscratch === 'handler-stack' ? [SWAP_STACKS] : [];
  w.emit('handler:', ...swap);
  if (w.random.chance(0.4)) w.emit('addi sp, sp, -16', 'sw s6, 0(sp)', 'lw s6, 0(sp)', 'addi sp, sp, 16');
  w.emit('csrrs t6, mepc, zero', 'addi t6, t6, 4', 'csrrw zero, mepc, t6', ...swap, 'mret');
  w.emit('end:');
}

function planRoutines(random: Random, { flat }: Style): Routine[] {
  const count = random.between(2, LOOP_COUNTERS.length);
  const firstInLibrary = !flat && random.chance(0.35) ? random.between(1, count - 1) : count;
  const likeGcc = flat || random.chance(0.3);
  return Array.from({ length: count }, (_, number) => {
    const frames: Routine['frame'][] = ['growable', 'growable'];
    if (!likeGcc) frames.push('push', 'push', 'pushg');
    if (!likeGcc && number === 0) frames.push('on-demand');
    if (number > 0 && number >= count - 2) frames.push(likeGcc ? 'none' : random.pick(['none', 'pusht']));
    const bytes = random.pick([48, 48, 64, 40]);
    const parameterBytes = number > 0 && !flat && random.chance(0.2) ? random.pick([20, 24, 32]) : 0;
    return { number, frame: random.pick(frames), bytes, parameterBytes, inLibrary: number >= firstInLibrary };
  });
}

// prettier-ignore
const STATICS = [
  '.section .rodata', 'table:', '.word 7', '.word 0x80000001', '.word record+20',
  '.data', 'record:', '.word state', '.word 0', '.word 0', '.word 0', '.word table+4', '.word 0x7fffffff',
  '.word -1', '.word 0', 'state:', '.zero 32',
];

/** The lines of an assembly program. */
export function writeProgram(random: Random, style: Style): string[] {
  const routines = planRoutines(random, style);
  const w = new Writer(random, style, routines);
  const library = routines.filter(({ inLibrary }) => inLibrary);
  for (const routine of routines) if (!routine.inLibrary) writeRoutine(w, routine);
  if (style.traps) writeHandler(w);
  if (library.length > 0) w.emit('@library:', ...library.map(nameOf), 'private', '.context state');
  for (const routine of library) writeRoutine(w, routine);
  w.emit(...STATICS);
  return w.lines;
}
