// What the explorer may do next, and what must then happen, told without addresses or keys.
import type { Collector } from '../../gc/collector.js';
import type { FaultName } from '../../objects/fault.js';

/** A pointer is null, dangles, or leads into the live frame at this depth. The entry routine's is 0. */
export type Held = 'null' | 'dangling' | number;

export interface Truth {
  readonly depth: number;
  /** In s2. */
  readonly held: Held;
  /** In a static word, so boxed on the heap. */
  readonly stored: Held;
}

export const START: Truth = { depth: 0, held: 'null', stored: 'null' };

export interface Move {
  readonly name: string;
  /** Instructions, which run one after the other, or collector work. */
  readonly does: readonly string[] | ((collector: Collector) => void);
  readonly possible?: (truth: Truth) => boolean;
  readonly then?: (truth: Truth) => Truth;
  /** A probe changes nothing. It must fault, or else load this number into t0. */
  readonly probe?: (truth: Truth) => FaultName | number;
  /** That number tells which frame it reached. */
  readonly readsDepth?: boolean;
}

/** Each frame holds its depth, which s3 counts, so a load shows which frame it reached. */
export const SET_UP = [
  'addi sp, sp, -16',
  'sw ra, 12(sp)',
  'sw s3, 0(sp)',
  'lui s1, %hi(word)',
  'addi s1, s1, %lo(word)',
];

function afterReturn({ depth, held, stored }: Truth): Truth {
  const left = (pointer: Held): Held => (pointer === depth ? 'dangling' : pointer);
  return { depth: depth - 1, held: left(held), stored: left(stored) };
}

const LEAVE_A_WORD = ['addi sp, sp, -16', 'li t0, 7', 'sw t0, 8(sp)', 'addi sp, sp, 16'];

const reading = (pointer: Held): FaultName | number =>
  typeof pointer === 'number' ? pointer : 'dangling-reference';

/** Probes come first, so that a break is told as soon as it can be seen. */
export const MOVES: readonly Move[] = [
  {
    name: 'use the pointer',
    does: ['lw t0, 0(s2)'],
    possible: ({ held }) => held !== 'null',
    probe: ({ held }) => reading(held),
    readsDepth: true,
  },
  {
    name: 'use the stored pointer',
    does: ['lw t1, 0(s1)', 'lw t0, 0(t1)'],
    possible: ({ stored }) => stored !== 'null',
    probe: ({ stored }) => reading(stored),
    readsDepth: true,
  },
  {
    name: 'use it below its frame',
    does: ['lw t0, -4(s2)'],
    possible: ({ held }) => typeof held === 'number',
    probe: () => 'out-of-bounds',
  },
  {
    name: 'read a new frame, where an old one stood',
    // One move, as a saved state does not hold what lies below sp.
    does: ['jal ra, .+4', ...LEAVE_A_WORD, 'addi sp, sp, -16', 'lw t0, 8(sp)'],
    probe: () => 0,
  },
  {
    name: "read above its caller's public area",
    does: ['lw t0, 20(sp)'],
    possible: ({ depth }) => depth > 0,
    probe: () => 'out-of-bounds',
  },
  {
    name: 'return without a pop',
    does: ['lw ra, 12(sp)', 'ret'],
    possible: ({ depth }) => depth > 0,
    probe: () => 'frame-state',
  },
  {
    name: 'call',
    does: ['jal ra, .+4', 'addi sp, sp, -16', 'sw ra, 12(sp)', 'addi s3, s3, 1', 'sw s3, 0(sp)'],
    then: (truth) => ({ ...truth, depth: truth.depth + 1 }),
  },
  {
    name: 'return',
    does: ['lw ra, 12(sp)', 'addi sp, sp, 16', 'addi s3, s3, -1', 'ret'],
    possible: ({ depth }) => depth > 0,
    then: afterReturn,
  },
  { name: 'take a pointer', does: ['mv s2, sp'], then: (truth) => ({ ...truth, held: truth.depth }) },
  { name: 'store it', does: ['sw s2, 0(s1)'], then: (truth) => ({ ...truth, stored: truth.held }) },
  { name: 'store sp', does: ['sw sp, 0(s1)'], then: (truth) => ({ ...truth, stored: truth.depth }) },
  { name: 'load it', does: ['lw s2, 0(s1)'], then: (truth) => ({ ...truth, held: truth.stored }) },
  { name: 'sweep the keys', does: (collector) => collector.sweepKeys() },
  { name: 'one step of a sweep', does: (collector) => collector.stepSweep() },
  { name: 'collect the heap', does: (collector) => collector.collectHeap() },
];
