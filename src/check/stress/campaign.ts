// A campaign is a row of numbered programs. It is run in batches, whose results add up in any order.
import { FAULT_NAMES, type FaultName } from '../../objects/fault.js';
import { PRESETS, RULE_NAMES, type Rules } from '../../objects/rules.js';
import { rulesInForce } from '../../run/settings/settings.js';
import { Judge, type Judgement } from './judge.js';
import { quickLink } from './quick-link.js';
import { generateTrial, type CampaignSettings, type Trial } from './trial.js';

const COUNTS = [
  'programs',
  'instructions',
  'predicted',
  'inconclusive',
  'verified',
  'probes',
  'tours',
  'audited',
  'replayed',
  'translated',
  'flat',
  'underC',
  'underMix',
  'heapCollections',
  'keySweeps',
  'pointersPoisoned',
  'boxes',
] as const;

export interface Coverage {
  readonly counts: Record<(typeof COUNTS)[number], number>;
  /** How many programs reached each fault. */
  readonly faults: Record<FaultName, number>;
}

/** The programs `first`, `first + stride` and so on. */
export interface Batch {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

export interface BatchResult {
  readonly coverage: Coverage;
  /** The number of the program at which the batch stopped. */
  readonly failed?: number;
}

const zeros = <Key extends string>(keys: readonly Key[]): Record<Key, number> =>
  Object.fromEntries(keys.map((key) => [key, 0])) as Record<Key, number>;

export const noCoverage = (): Coverage => ({ counts: zeros(COUNTS), faults: zeros(FAULT_NAMES) });

export function addCoverage(total: Coverage, more: Coverage): void {
  for (const name of COUNTS) total.counts[name] += more.counts[name];
  for (const name of FAULT_NAMES) total.faults[name] += more.faults[name];
}

const presetOf = (rules: Rules): string | undefined =>
  Object.entries(PRESETS).find(([, preset]) => RULE_NAMES.every((name) => preset[name] === rules[name]))?.[0];

function record({ counts, faults }: Coverage, trial: Trial, judgement: Judgement): void {
  counts.programs++;
  counts.predicted += judgement.predicted;
  counts.inconclusive += Number(judgement.inconclusive);
  counts.verified += Number(trial.settings.verifyHeap ?? false);
  counts.translated += Number(trial.hotThreshold !== undefined);
  counts.probes += Number(trial.isProbe ?? false);
  counts.tours += Number(trial.isTour ?? false);
  counts.audited += Number(trial.isAudited ?? false);
  counts.replayed += Number(trial.replays ?? false);
  counts.flat += Number(trial.settings.flat ?? false);
  const preset = trial.settings.flat ? 'sheet' : presetOf(rulesInForce(trial.settings));
  counts.underC += Number(preset === 'c');
  counts.underMix += Number(preset === undefined);
  for (const name of new Set(judgement.faults)) faults[name]++;
  if (!judgement.run) return;
  const stats = judgement.run.machine.stats();
  counts.instructions += judgement.run.machine.instructions;
  counts.heapCollections += stats.heapCollections;
  counts.keySweeps += stats.keySweeps;
  counts.pointersPoisoned += stats.pointersPoisoned;
  counts.boxes += stats.boxedPointers + stats.boxedPrimitives;
}

export class Campaign {
  private readonly judge = new Judge();

  constructor(private readonly settings: CampaignSettings) {}

  /** `onProgram` hears each program's number before it runs. */
  run({ first, stride, count }: Batch, onProgram?: (number: number) => void): BatchResult {
    const coverage = noCoverage();
    for (let number = first; number < first + stride * count; number += stride) {
      onProgram?.(number);
      const trial = generateTrial(this.settings, number);
      const judgement = this.judge.judge(quickLink(trial.lines), trial);
      record(coverage, trial, judgement);
      if (judgement.violation) return { coverage, failed: number };
    }
    return { coverage };
  }
}
