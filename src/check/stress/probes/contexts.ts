// The frames that a probe can run in.
import type { Random } from '../random.js';

/** The frame of the routine that runs the probe. */
export interface Context {
  readonly kind: 'none' | 'growable' | 'fixed';
  readonly size: number;
  readonly slots: number;
  readonly enter: readonly string[];
  readonly leave: readonly string[];
}

export const NO_FRAME: Context = { kind: 'none', size: 0, slots: 0, enter: [], leave: [] };

/** These two are for machine mode. */
export const ON_DEMAND: Context = { ...NO_FRAME, enter: ['mv t2, sp'] };
export const EMPTY_STACK: Context = { ...NO_FRAME, enter: ['lui sp, 4'] };

export function growable(
  random: Random,
  size = random.pick([32, 32, 16, 48, 4, 8, 12, 30, 34, 224]),
): Context {
  const anyWord = (): number => 4 * random.below(Math.min(size, 48) >> 2);
  const slot = `${random.chance(0.6) ? (size & ~3) - 4 : anyWord()}(sp)`;
  const saves = size % 4 === 0 && random.chance(0.7);
  const enter = [`addi sp, sp, ${-size}`, ...(saves ? [`sw ra, ${slot}`] : [])];
  if (!saves && random.chance(0.5)) enter.push(`sb t1, ${anyWord()}(sp)`);
  const leave = ['mv s6, sp', ...(saves ? [`lw ra, ${slot}`] : []), `addi sp, sp, ${size}`];
  return { kind: 'growable', size, slots: 0, enter, leave };
}

export function fixed(random: Random, mnemonic = random.pick(['push', 'push', 'pushg', 'pusht'])): Context {
  const [slots, size] = [
    random.pick([0, 1, 2, 2, 3, 3]),
    random.pick([32, 32, 16, 16, 0, 4, 13, 13, 30, 31]),
  ];
  const saves = mnemonic !== 'pusht' && random.chance(0.8);
  const enter = [`${mnemonic} ${slots}, ${size}`, ...(saves ? ['sp ra, 0(sp)'] : [])];
  return {
    kind: 'fixed',
    size,
    slots,
    enter,
    leave: ['mv s6, sp', ...(saves ? ['lp ra, 0(sp)'] : []), 'pop'],
  };
}

export function anyContext(random: Random): Context {
  const kind = random.below(13);
  return kind < 2 ? NO_FRAME : kind < 3 ? ON_DEMAND : kind < 9 ? growable(random) : fixed(random);
}
