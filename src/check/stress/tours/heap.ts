// A loop that fills the heap again and again, so that each fast path meets its end.
import { ALLOCATE } from '../service-statements.js';
import type { Tour } from './tour.js';

/** t1 is too big for small data, and s2 points at the newest object. */
const TAKERS = [
  ['sw t1, 0(s2)', 'sw zero, 0(s2)'],
  ['sw t1, 0(s2)', 'sw zero, 0(s2)'],
  ['sb s11, 0(s2)', 'sb t1, 3(s2)', 'sw zero, 0(s2)'],
  ['addi t2, s2, 1', 'sw t2, 4(s2)', 'sw zero, 4(s2)'],
  ['alci t2, 12', 'sw s2, 8(t2)', 'sw zero, 8(s2)', 'mv s2, t2'],
  ['li a0, 12', 'li a1, 16', ...ALLOCATE, 'sw t1, 8(a0)'],
];

export function tourHeap(t: Tour): void {
  t.put('t1', 0x5a5a5a5a);
  t.emit('alci s2, 12', 'sw t1, 8(s2)');
  t.repeat(120, () => t.emit(...t.random.pick(TAKERS), ...t.random.pick(TAKERS)));
}
