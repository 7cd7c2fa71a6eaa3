// Atomics, reads of sealed data and CSR accesses. They are rare in programs, and each has paths of its own in
// both engines, so one instruction should meet several kinds of operand as its loop goes round.
import { WIDTHS } from './statements.js';
import { Field, type Writer } from './writer.js';

export const ATOMICS = [
  'amoadd',
  'amoswap',
  'amoxor',
  'amoand',
  'amoor',
  'amomin',
  'amomax',
  'amominu',
  'amomaxu',
];
const CSR_CHANGES = ['csrrw', 'csrrs', 'csrrc'];
const COUNTERS = ['cycle', 'time', 'instret'];
const RARE_COUNTERS = ['cycleh', 'timeh', 'instreth'];
const MACHINE_COUNTERS = ['mcycle', 'minstret', 'mcycleh', 'minstreth'];

/** Writes `body` so that it runs on some rounds of the entry routine's loop. */
function onSomeRounds(w: Writer, body: () => void): void {
  w.emit(`andi t2, a2, ${w.random.pick([1, 2, 4])}`);
  w.unless('beqz t2', body);
}

/** Each leaves in s9 a pointer that some accesses must refuse. */
const SPOILED: readonly (readonly string[])[] = [
  [`addi s9, s10, ${Field.Data}`],
  [`lw s9, ${Field.Left}(s10)`, `addi s9, s9, ${Field.Data}`],
  [`lw s9, ${Field.Split}(s10)`],
  [`addi s9, s6, ${Field.Data}`],
  ['addi s9, s7, 44'],
  ['addi s9, s9, 2'],
  ['addi s9, s9, 12'],
  ['addi s9, s9, -24'],
  ['la s9, table'],
  ['mv s9, tp'],
  ['xori s9, s9, 0'],
];

/** Translated code is made for what an instruction has met, so it must notice when that changes. */
function spoilOnSomeRounds(w: Writer): void {
  const { random, style } = w;
  if (random.chance(style.traps ? 0.4 : style.mischief) && !style.flat)
    onSomeRounds(w, () => w.emit(...random.pick(SPOILED)));
}

/** Points s9 at a word of data, tagged or raw. */
function pointAtData(w: Writer): void {
  if (w.random.chance(0.7)) w.emit(`addi s9, ${w.record()}, ${w.dataOffset()}`);
  else w.emit(`addi s9, ${w.random.pick(['s5', w.split()])}, ${4 * w.random.below(2)}`);
}

function atomic(w: Writer): void {
  const { random } = w;
  pointAtData(w);
  if (random.chance(0.25)) onSomeRounds(w, () => pointAtData(w));
  spoilOnSomeRounds(w);
  const result = random.chance(0.15) ? 'zero' : w.data();
  if (random.chance(0.55)) return w.emit(`${random.pick(ATOMICS)}.w ${result}, ${w.data()}, (s9)`);
  const reserve = (): void => w.emit(`lr.w ${w.data()}, (s9)`);
  if (random.chance(0.25)) onSomeRounds(w, reserve);
  else reserve();
  // A collection may move the reserved object, or the store may go elsewhere.
  if (!w.style.flat && random.chance(0.4)) w.emit('alci.d s5, 16');
  if (random.chance(0.2)) onSomeRounds(w, () => pointAtData(w));
  w.emit(`sc.w ${result}, ${w.data()}, (s9)`);
}

function atomicOnPointer(w: Writer): void {
  const source = w.random.pick(['s1', 's6', 's9', 't1']);
  w.emit(`addi t2, ${w.record()}, ${Field.Anything}`);
  const form = w.random.below(3);
  if (form === 0) w.emit(`amoswap.w ${w.random.pick(['s9', 't2'])}, ${source}, (t2)`);
  else if (form === 1) w.emit('lr.w s9, (t2)', `sc.w t0, ${source}, (t2)`);
  else w.emit(`sw ${source}, 0(t2)`, 'li t0, 4', 'amoadd.w s9, t0, (t2)');
}

/** Reads the record at s9, and may follow one of its pointers, which then is read-only if s9 is. */
function readRecord(w: Writer): void {
  const { random } = w;
  const { width, loads } = random.pick(WIDTHS);
  const form = random.below(5);
  if (form < 2) return w.emit(`${random.pick(loads)} ${w.data()}, ${w.dataOffset(width)}(s9)`);
  if (form === 2) return w.emit(`addi t2, s9, ${w.dataOffset()}`, `lr.w ${w.data()}, (t2)`);
  w.emit(`lw t2, ${form === 3 ? Field.Left : Field.Split}(s9)`);
  w.unless('beqz t2', () => {
    if (form === 3) w.emit(`lw s9, ${random.pick([Field.Right, Field.FramePointer, Field.Anything])}(t2)`);
    else w.emit(`${random.pick(loads)} ${w.data()}, 4(t2)`, `lp s9, ${random.below(2)}(t2)`);
    w.emit(`sw s9, ${Field.Anything}(${w.record()})`);
  });
}

function readSealed(w: Writer): void {
  if (!w.style.boots) return atomic(w);
  w.emit(w.random.pick(['mv s9, s10', `lw s9, ${Field.Left}(s10)`]));
  if (w.random.chance(0.3)) onSomeRounds(w, () => w.emit(`mv s9, ${w.object()}`));
  spoilOnSomeRounds(w);
  readRecord(w);
}

function sealForAWhile(w: Writer): void {
  if (!w.style.staysInMachineMode) return readSealed(w);
  const { random } = w;
  const object = random.pick([w.object(), w.object(), w.split(), 's5', 's8']);
  w.emit(random.pick(['rpr s9, s9', 'ccp s9, s7']));
  if (random.chance(0.3)) onSomeRounds(w, () => w.emit(`seal ${object}`));
  else w.emit(`seal ${object}`);
  if (['s1', 's2', 's8'].includes(object)) {
    w.emit(`sw t0, ${Field.Data}(${object})`, `mv s9, ${object}`);
    readRecord(w);
  } else {
    w.emit(`sw t0, 0(${object})`, `${random.pick(random.pick(WIDTHS).loads)} ${w.data()}, 0(${object})`);
    if (object !== 's5') w.emit(`lp s9, ${random.below(2)}(${object})`);
  }
  w.emit(`unsl ${object}`);
}

function askRaw(w: Writer): void {
  if (!w.style.staysInMachineMode) return readSealed(w);
  const { random } = w;
  w.emit(
    random.pick([
      `lw t2, ${Field.Split}(s10)`,
      'la t2, main',
      `mv t2, ${random.pick(['s1', 's3', 's7', 'tp'])}`,
    ]),
  );
  w.emit(random.pick([`qpir ${w.data()}, t2`, `qdtr ${w.data()}, t2`, 'ccp s9, t2', 'qptr t2, t2']));
}

const inMachineMode = ({ style }: Writer): boolean => style.flat || style.staysInMachineMode;

const triesRareCsr = (w: Writer): boolean => w.random.chance(w.style.loopsOnSpecials ? 0.6 : 0.2);

function changeCsr(w: Writer, csr: string): void {
  const [change, result] = [w.random.pick(CSR_CHANGES), w.random.pick([w.data(), 'zero'])];
  if (w.random.chance(0.6)) w.emit(`${change} ${result}, ${csr}, ${w.data()}`);
  else w.emit(`${change}i ${result}, ${csr}, ${w.random.pick([0, 1, 4, 5, 31])}`);
}

function useCounter(w: Writer): void {
  const { random } = w;
  if (!triesRareCsr(w)) return w.emit(`csrrs ${w.data()}, ${random.pick(COUNTERS)}, zero`);
  if (!inMachineMode(w)) return w.emit(`csrrs ${w.data()}, ${random.pick(RARE_COUNTERS)}, zero`);
  changeCsr(w, random.pick([...MACHINE_COUNTERS, 'mcountinhibit', 'mcounteren']));
  w.emit(`csrrs ${w.data()}, ${random.pick([...COUNTERS, ...RARE_COUNTERS, ...MACHINE_COUNTERS])}, zero`);
}

function useScratch(w: Writer): void {
  const { random } = w;
  if (!inMachineMode(w)) return useCounter(w);
  if (w.style.mscratch !== 'anything') return w.emit('csrrs s9, mscratch, zero');
  const source = random.pick(['s9', 's9', 's1', 's6', 't1']);
  if (!triesRareCsr(w)) return w.emit(`csrrw ${random.pick(['s9', 's9', 'zero'])}, mscratch, ${source}`);
  w.emit(`csrrw s9, mscratch, ${source}`);
  changeCsr(w, 'mscratch');
}

// prettier-ignore
const SPECIAL_STATEMENTS = [
  atomic, atomic, atomicOnPointer, readSealed, readSealed, sealForAWhile, askRaw, useCounter, useCounter,
  useScratch, useScratch,
];
const ON_FLAT_MACHINE = [atomic, atomic, atomicOnPointer, useCounter, useScratch];

export const specialStatement = (w: Writer): void =>
  w.random.pick(w.style.flat ? ON_FLAT_MACHINE : SPECIAL_STATEMENTS)(w);
