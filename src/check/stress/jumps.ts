// Statements that use the `setjmp` and `longjmp` services, on the buffer at t6.
import { service } from './service-statements.js';
import { RECORD_BYTES, type Writer } from './writer.js';

const SET_JUMP = service(0x5a03);
const LONG_JUMP = service(0x5a04);

/** Too small, raw, read-only, overlapping the real one, or on a return slot. */
const BAD_BUFFERS = [
  'addi a0, t6, 4',
  'addi a0, t6, 8',
  'mv a0, s5',
  'la a0, table',
  'addi a0, s7, 40',
  'mv a0, s6',
];

/** Each but the last two spoils the buffer. Those take the pointers out of it. */
const TAMPERING: readonly (readonly string[])[] = [
  ['lw t2, 0(t6)', 'sw t2, 0(t6)'],
  ['lw t2, 4(t6)', 'sw t2, 4(t6)'],
  ['lw t2, 0(t6)', 'lw s9, 4(t6)', 'sw t2, 0(t6)', 'sw s9, 4(t6)'],
  ['sw s7, 0(t6)'],
  ['sb t0, 4(t6)'],
  ['lw s6, 0(t6)'],
  ['lw ra, 4(t6)'],
];

function callStub(w: Writer, lines: readonly string[]): void {
  const [stub, end] = [w.label(), w.label()];
  w.emit(w.random.chance(w.style.mischief) ? w.random.pick(BAD_BUFFERS) : 'mv a0, t6');
  w.emit(`jal ra, ${stub}`, `jal zero, ${end}`, `${stub}:`, ...lines, 'ret', `${end}:`);
}

export function setJump(w: Writer): void {
  callStub(w, SET_JUMP);
  // A longjmp may have popped the frame that s7 was lent.
  w.emit('mv s7, s8');
}

export const longJump = (w: Writer): void => callStub(w, LONG_JUMP);

function longJumpAFewTimes(w: Writer): void {
  w.unless('bge zero, s11', () => {
    w.emit('addi s11, s11, -1');
    if (w.canCall) longJump(w);
    else w.emit('mv a0, t6', ...LONG_JUMP, 'ret');
  });
}

/** Puts the buffer on the heap or in the entry routine's frame, and fills it. */
export function prepareJumps(w: Writer): void {
  const { frame, bytes } = w.routine;
  const inFrame = frame === 'growable' && bytes >= RECORD_BYTES + 16 && w.random.chance(0.5);
  w.emit(inFrame ? `addi t6, sp, ${RECORD_BYTES}` : 'alci t6, 12');
  setJump(w);
}

export function jumpStatement(w: Writer): void {
  const { random } = w;
  if (random.chance(2 * w.style.mischief)) w.emit(...random.pick(TAMPERING));
  else if (w.canCall && random.chance(w.routine.number === 0 ? 0.5 : 0.2)) setJump(w);
  // From a terminal frame the service is refused.
  else if (w.routine.frame !== 'pusht' || w.style.mischief > 0) longJumpAFewTimes(w);
}
