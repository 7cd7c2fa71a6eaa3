// The flat machine beside the object machine: what `zor cost --report` writes.
import type { TimingReport } from '../../core/clock.js';
import type { Stats } from '../../run/views/views.js';
import { CAUSE_NAMES, isSafetyCause, type CauseName } from '../causes.js';
import { NO_CYCLES, total, type Cycles, type Measurement } from './measurement.js';
import type { MemoryOverhead } from './memory-use.js';

export const COST_VERSION = 1;

const LISTED_PLACES = 20;

export type Causes = Readonly<Partial<Record<CauseName, number>>>;

export interface Side extends Pick<TimingReport, 'caches' | 'branches'> {
  readonly status: string;
  readonly exitCode?: number;
  readonly fault?: string;
  readonly instructions: number;
  readonly cycles: number;
  /** They add up to `cycles`. */
  readonly spent: Causes;
  readonly peakHeap: number;
  readonly peakStack: number;
}

export interface Payer {
  readonly name: string;
  readonly cycles: number;
  /** What it takes beyond the flat machine. */
  readonly extra: number;
  /** The largest part of that. */
  readonly cause: CauseName;
}

export interface Cost {
  readonly core: string;
  readonly flat?: Side;
  readonly objects: Side & { readonly stats: Stats };
  /** The extra cycles as a fraction of the flat machine's. Absent unless both runs came to their end. */
  readonly overhead?: number;
  /** They add up to the difference. With no flat run, they are those that only the object machine has. */
  readonly causes: Causes;
  readonly routines: readonly Payer[];
  readonly lines: readonly Payer[];
  readonly memory: MemoryOverhead;
  /** Why the comparison may mislead. */
  readonly warnings: readonly string[];
}

const byName = (cycles: Cycles): Causes =>
  Object.fromEntries(CAUSE_NAMES.map((name, cause) => [name, cycles[cause]]));

function difference(objects: Cycles, flat: Cycles | undefined): Cycles {
  return objects.map((cycles, cause) => (flat ? cycles - flat[cause] : isSafetyCause(cause) ? cycles : 0));
}

function sideOf({ outcome, instructions, cycles, timing, peakHeap, peakStack }: Measurement): Side {
  return {
    status: outcome.status,
    ...(outcome.status === 'exited' && { exitCode: outcome.exitCode }),
    ...(outcome.status === 'faulted' && { fault: outcome.fault.name }),
    ...{ instructions, cycles: total(cycles), spent: byName(cycles) },
    ...{ caches: timing.caches, branches: timing.branches, peakHeap, peakStack },
  };
}

function payers(objects: ReadonlyMap<string, Cycles>, flat?: ReadonlyMap<string, Cycles>): Payer[] {
  const all = Array.from(objects, ([name, cycles]) => {
    const extra = difference(cycles, flat && (flat.get(name) ?? NO_CYCLES));
    return {
      name,
      cycles: total(cycles),
      extra: total(extra),
      cause: CAUSE_NAMES[extra.indexOf(Math.max(...extra))],
    };
  });
  return all
    .filter(({ extra }) => extra > 0)
    .sort((a, b) => b.extra - a.extra)
    .slice(0, LISTED_PLACES);
}

function warningsOf(objects: Measurement, flat: Measurement | undefined): string[] {
  const unfinished = Object.entries({ object: objects, flat }).flatMap(([machine, run]) => {
    const outcome = run?.outcome;
    if (!outcome || outcome.status === 'exited') return [];
    const why = outcome.status === 'faulted' ? `with the fault ${outcome.fault.name}` : 'at the step limit';
    return [`the ${machine} machine stopped ${why}, so its cycles are not those of the whole program`];
  });
  if (unfinished.length > 0) return unfinished;
  const [status, flatStatus] = [objects, flat ?? objects].map((run) => sideOf(run).exitCode);
  if (status !== flatStatus)
    return [`the program exits with ${status} on the object machine and ${flatStatus} on the flat one`];
  return [
    ...(status === 0 ? [] : [`the program exits with ${status}`]),
    ...(flat && flat.outputHash !== objects.outputHash
      ? [
          'the two machines printed different text; unless that is a time or an address, they did different work',
        ]
      : []),
  ];
}

export function compare(objects: Measurement, flat: Measurement | undefined): Cost {
  const causes = difference(objects.cycles, flat?.cycles);
  const finished = flat?.outcome.status === 'exited' && objects.outcome.status === 'exited';
  return {
    core: objects.timing.core,
    flat: flat && sideOf(flat),
    objects: { ...sideOf(objects), stats: objects.stats },
    overhead: finished ? total(causes) / (total(flat.cycles) || 1) : undefined,
    causes: byName(causes),
    routines: payers(objects.routines, flat?.routines),
    lines: payers(objects.lines, flat?.lines),
    memory: objects.overhead!,
    warnings: warningsOf(objects, flat),
  };
}

/** What percentages are taken of. With no flat run, it is the object machine's cycles less its own causes. */
export const baseline = ({ objects, causes }: Cost): number =>
  objects.cycles - total(Object.values(causes)) || 1;

/** One of the runs of `--vary`. */
export interface VariedCost extends Cost {
  readonly settings: Readonly<Record<string, string>>;
}

export function leadingCause({ causes }: Pick<Cost, 'causes'>): CauseName | undefined {
  const [first] = CAUSE_NAMES.toSorted((a, b) => (causes[b] ?? 0) - (causes[a] ?? 0));
  return (causes[first] ?? 0) > 0 ? first : undefined;
}
