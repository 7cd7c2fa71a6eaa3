// Pieces with routines of their own, for what goes wrong only after a run-up.
import { longJump, setJump } from './jumps.js';
import { print, useEscaped } from './statements.js';
import { Field, type Writer } from './writer.js';

/** A pointer outlives its frame, and is used while a newer frame stands in the same place. */
export function haunt(w: Writer): void {
  const { random } = w;
  const [leak, use, wait, end] = [w.label(), w.label(), w.label(), w.label()];
  const boxed = random.chance(0.5);
  if (w.style.jumps) {
    setJump(w);
    w.unless('bne a0, zero', () => w.emit(`jal ra, ${leak}`));
  } else {
    for (let count = random.between(1, 3); count > 0; count--) w.emit(`jal ra, ${leak}`);
  }
  w.emit(`jal ra, ${use}`, `jal zero, ${end}`);
  w.emit(`${leak}:`, 'addi sp, sp, -32', 'mv s6, sp', `sw s6, ${Field.FramePointer}(s8)`);
  if (w.style.jumps) longJump(w);
  else w.emit('addi sp, sp, 32', 'ret');
  w.emit(`${use}:`, 'addi sp, sp, -32', `li t2, ${random.between(1, 20)}`);
  w.emit(`${wait}:`, 'addi t2, t2, -1', `blt zero, t2, ${wait}`);
  if (boxed) w.emit(`lw s6, ${Field.FramePointer}(s8)`);
  useEscaped(w);
  w.emit('addi sp, sp, 32', 'ret', `${end}:`);
}

/**
 * A recursion with pops between some of its pushes, so that 3 bits of keys run out. Two pops leave a gap in the keys,
 * so a sweep renumbers the newest frames while more of their age are pushed. If it gives those a key of their own,
 * the keys run out sooner than they do without a schedule.
 */
export function dive(w: Writer): void {
  const { random } = w;
  const [deeper, leaf, end] = [w.label(), w.label(), w.label()];
  w.emit(`li t0, ${random.between(3, 20)}`, `jal ra, ${deeper}`, `jal zero, ${end}`);
  w.emit(`${deeper}:`, 'addi sp, sp, -16', 'sw ra, 12(sp)', 'sw sp, 0(sp)', 'addi t0, t0, -1');
  w.emit(`andi t2, t0, ${random.pick([-1, 1, 1, 1, 3])}`);
  w.unless('beqz t2', () => {
    for (let pops = random.pick([1, 2, 2, 2]); pops > 0; pops--) w.emit(`jal ra, ${leaf}`);
  });
  for (let wait = random.below(4); wait > 0; wait--) w.emit('nop');
  w.unless('beqz t0', () => w.emit(`jal ra, ${deeper}`));
  w.emit(
    'lw t2, 0(sp)',
    'sw t2, 4(sp)',
    'lw t2, 4(sp)',
    'lw t1, 8(t2)',
    'lw ra, 12(sp)',
    'addi sp, sp, 16',
    'ret',
  );
  w.emit(`${leaf}:`, 'addi sp, sp, -16', 'addi sp, sp, 16', 'ret', `${end}:`);
}

/** Prints a word of a new frame, where another routine's frame stood, and may read on into its caller's. */
export function snoop(w: Writer): void {
  const [write, read, end] = [w.label(), w.label(), w.label()];
  const offset = 4 * w.random.below(4);
  w.emit(`jal ra, ${write}`, `jal ra, ${read}`, `jal zero, ${end}`);
  w.emit(`${write}:`, 'addi sp, sp, -16', 'li t0, 42', `sw t0, ${offset}(sp)`, 'addi sp, sp, 16', 'ret');
  w.emit(`${read}:`, 'addi sp, sp, -16', `lw a0, ${offset}(sp)`);
  print(w, 'a0');
  if (w.random.chance(0.5)) w.emit(`lw t0, ${16 + 4 * w.random.between(5, 9)}(sp)`);
  w.emit('addi sp, sp, 16', 'ret', `${end}:`);
}

/** One frame reserves a word, and the next frame at its address stores there. */
export function reserveAcrossCalls(w: Writer): void {
  const [leaf, end] = [w.label(), w.label()];
  w.emit('li t0, 1', `jal ra, ${leaf}`, `jal ra, ${leaf}`, `jal zero, ${end}`);
  w.emit(`${leaf}:`, 'addi sp, sp, -16', 'mv t2, sp');
  w.unless('blt zero, t0', () => w.emit('sc.w a0, t1, (t2)'));
  w.emit('lr.w t0, (t2)', 'addi sp, sp, 16', 'ret', `${end}:`);
}

/** Pops leave a gap in the keys, so a sweep may be renumbering the frame whose sp goes through memory. */
export function relay(w: Writer): void {
  const { random } = w;
  const [again, leaf, keeper, end] = [w.label(), w.label(), w.label(), w.label()];
  const wait = (): void => w.emit(...new Array<string>(random.below(6)).fill('nop'));
  w.emit(`li t0, ${random.between(2, 8)}`, `${again}:`, `jal ra, ${leaf}`, `jal ra, ${keeper}`);
  w.emit('addi t0, t0, -1', `blt zero, t0, ${again}`, `jal zero, ${end}`);
  w.emit(`${leaf}:`, 'addi sp, sp, -16', 'addi sp, sp, 16', 'ret', `${keeper}:`, 'addi sp, sp, -16');
  for (let count = random.between(1, 3); count > 0; count--) {
    wait();
    w.emit('sw sp, 0(sp)');
    wait();
    w.emit('lw t2, 0(sp)', random.pick(['lw t2, 4(t2)', 'lw t2, 4(t2)', 'mv sp, t2']), 'sw zero, 0(sp)');
  }
  if (random.chance(0.3)) {
    w.emit('sw ra, 12(sp)', 'mv ra, sp');
    wait();
    w.emit('lw t2, 4(ra)', 'lw ra, 12(sp)');
  }
  w.emit('addi sp, sp, 16', 'ret', `${end}:`);
}
