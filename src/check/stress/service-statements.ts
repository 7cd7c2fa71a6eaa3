// Statements that read and write the console, through services or the UART, and that free objects.
import { Field, type Writer } from './writer.js';

export const service = (number: number): string[] =>
  number < 2048 ? [`li a7, ${number}`, 'ecall'] : ['lui a7, 6', `addi a7, a7, ${number - 0x6000}`, 'ecall'];

export const ALLOCATE = service(0x5a00);
export const FREE = service(0x5a01);

function pointAtBuffer(w: Writer, register: string): void {
  const offset = w.random.below(4);
  if (w.random.chance(0.3)) w.emit(`addi ${register}, s5, ${offset}`);
  else w.emit(`addi ${register}, ${w.record()}, ${Field.Data + offset}`);
}

/** A pointer is no size. */
function putSize(w: Writer, register: string): void {
  const { random } = w;
  if (!random.chance(2 * w.style.mischief)) w.emit(`li ${register}, ${random.between(0, 9)}`);
  else w.emit(random.pick([`mv ${register}, s1`, `li ${register}, ${random.pick([-1, 13, 40])}`]));
}

/** The services take a length in a2, which counts the entry routine's loop. */
function transfer(w: Writer): void {
  const reads = w.random.chance(0.5);
  w.emit('mv t2, a2', `li a0, ${reads ? 0 : w.random.between(1, 2)}`);
  pointAtBuffer(w, 'a1');
  putSize(w, 'a2');
  w.emit(...service(reads ? 63 : 64), 'mv a2, t2', 'li a1, 3');
}

function echoString(w: Writer): void {
  pointAtBuffer(w, 'a0');
  putSize(w, 'a1');
  w.emit(...service(8), ...service(4), 'li a0, 4');
}

const useNumber = (w: Writer): void => w.emit(...service(w.random.pick([5, 11, 12, 34, 35, 36])));

function allocateOdd(w: Writer): void {
  putSize(w, 'a0');
  w.emit(`li a1, ${w.random.pick([0, 16, 16, 24])}`, ...w.random.pick([ALLOCATE, service(9)]));
  w.unless('beqz a0', () => w.emit('mv s9, a0', ...service(0x5a02)));
}

/** A collection may shrink a freed object. Its pointers must keep their order, and equal no other object's. */
function compareFreed(w: Writer): void {
  const { random } = w;
  const bytes = random.pick([64, 160, 256]);
  w.emit(`alci a0, ${bytes}`, `addi s9, a0, ${16 * random.below(4)}`, ...FREE);
  const place = `${Field.Anything}(s8)`;
  const stored = random.chance(0.5);
  if (stored) w.emit(`sw s9, ${place}`, 'mv s9, a0');
  for (let count = random.between(2, 4); count > 0; count--) {
    w.emit('alci s5, 16');
    if (stored) w.emit(`lw s9, ${place}`);
    w.unless('bne s9, s5', () => w.emit('addi t0, t0, 1'));
    if (stored) w.emit('mv s9, a0');
  }
  w.emit('sub t0, s9, a0', 'li a0, 5', 'alci.d s5, 16');
}

/** A load that faults must leave the input as it was. */
function readUart(w: Writer): void {
  const { random } = w;
  const wrong = ['lbu sp, 0(tp)', 'lr.w t0, (tp)', 'lw t0, 0(tp)', 'lh t0, 1(tp)', 'lp t0, 0(tp)'];
  if (random.chance(3 * w.style.mischief)) w.emit(random.pick(wrong));
  w.emit(`${random.pick(['lb', 'lbu', 'lhu'])} ${w.data()}, 0(tp)`, `lbu t2, ${random.below(2)}(tp)`);
}

export function serviceStatement(w: Writer): void {
  const { random, style } = w;
  if (style.traps || (style.boots && random.chance(0.3))) readUart(w);
  else random.pick([transfer, transfer, echoString, useNumber, allocateOdd, compareFreed])(w);
}
