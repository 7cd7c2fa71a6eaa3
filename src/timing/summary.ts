import type { TimingReport } from '../core/clock.js';
import { grouped } from '../text/numbers.js';
import { printable } from '../text/printable.js';

export const percent = (part: number, whole: number): string =>
  `${((100 * part) / (whole || 1)).toFixed(1)}%`;

/** In the columns of `--stats`. */
export function timingSummary(
  { core, stalls, caches, branches }: TimingReport,
  instructions: number,
  cycles: number,
): string {
  const row = (label: string, count: number, note: string): string =>
    `${label.replaceAll('-', ' ').padEnd(20)}${grouped(count).padStart(12)}  ${note}`;
  const spent = Object.entries({ issue: instructions, ...stalls }).filter(([, count]) => count > 0);
  return [
    row(
      'cycles',
      cycles,
      `${(cycles / (instructions || 1)).toFixed(2)} an instruction, on ${printable(core)}`,
    ),
    ...spent.map(([cause, count]) => row(`  ${cause}`, count, percent(count, cycles).padStart(6))),
    row(
      'mispredictions',
      branches.mispredicted,
      `${percent(branches.mispredicted, branches.count).padStart(6)} of ${grouped(branches.count)}`,
    ),
    ...Object.entries(caches).map(([name, { accesses, misses }]) =>
      row(
        name.replace('cache', 'misses'),
        misses,
        `${percent(misses, accesses).padStart(6)} of ${grouped(accesses)}`,
      ),
    ),
  ].join('\n');
}
