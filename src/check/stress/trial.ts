// One program of a campaign, with the machine that it runs on.
import { rulesInForce, type MachineSettings } from '../../run/settings/settings.js';
import type { Scenery } from '../oracle/world.js';
import { compressed } from './compressed.js';
import { isWeakened } from './judge.js';
import { PROBE_STACK_BYTES, writeProbeProgram } from './probes/program.js';
import { Random } from './random.js';
import { writeProgram } from './routines.js';
import { rulesFor, type RuleSettings } from './rule-mixes.js';
import { tourTrial } from './tours/trial.js';
import { vectorSettings } from './vector.js';
import type { Style } from './writer.js';

export interface CampaignSettings extends RuleSettings {
  readonly seed: number;
  /** Which programs are also translated: a share of them, none, or all. */
  readonly engine: NonNullable<MachineSettings['engine']>;
}

export interface Trial {
  readonly lines: readonly string[];
  readonly settings: MachineSettings & { readonly maxSteps: number };
  readonly isProbe?: boolean;
  readonly isTour?: boolean;
  /** The interpreter's shortcuts get even the first run of each instruction. */
  readonly isPrepared?: boolean;
  readonly input?: string;
  readonly scenery?: Scenery;
  /** The collectors' events are kept, and at the end both collectors run under the oracle's eye. */
  readonly isAudited?: boolean;
  /** The run goes on after an instruction that faults with no handler. */
  readonly skipsFaults?: boolean;
  /** It also runs as under a debugger. */
  readonly replays?: boolean;
  /** Present if the engines are compared: how often code runs before it is translated. */
  readonly hotThreshold?: number;
}

const PROBE_SHARE = 1 / 4;
/** Of the programs that are no probes. */
const TOUR_SHARE = 1 / 4;
/** Of the other programs. Compiling one whole costs as much as interpreting fifty. */
const TRANSLATED_SHARE = 1 / 128;
const REPLAYED_SHARE = 1 / 8;
const FLAT_SHARE = 1 / 20;
const TRANSLATED_FLAT_SHARE = 1 / 5;
const VECTOR_SHARE = 1 / 12;
const PREPARED_SHARE = 1 / 2;
const AUDITED_SHARE = 1 / 4;
const VERIFIED_SHARE = 1 / 8;

/** Lines of several lengths, with bytes that make a word too big to be small data. */
export const INPUT = '12\nzor zor zor\n-7\n\nZri~~~~~ and a longer line\n'.repeat(4);

const STEPS = 500;
const TRANSLATED_STEPS = 4000;

function schedule(random: Random, translated: boolean): MachineSettings {
  // Translated code leaves at every stop of the schedule, so it needs longer gaps to show anything.
  const gap = (): number => random.pick(translated ? [7, 40, 150, 600] : [1, 3, 8, 8, 20, 20, 20, 50, 50]);
  const kind = random.below(10);
  if (kind < (translated ? 4 : 1)) return {};
  if (kind < 5) return { sweepEvery: Math.ceil(gap() / 2) };
  return kind < 6 ? { gcEvery: gap() } : { gcEvery: gap(), gcSeed: random.word() >>> 0 };
}

function objectMachine(random: Random, translated: boolean): MachineSettings {
  return {
    heap: random.pick(translated ? [1024, 4096, 16384] : [512, 768, 1024, 2048]),
    stack: random.pick([768, 1024, 2048]),
    gcThreshold: random.pick([16, 128, 1024]),
    keyBits: random.pick(translated ? [3, 4, 6, 24] : [3, 3, 3, 4, 24]),
    sweepCells: random.pick([1, 3, 4096]),
    ...schedule(random, translated),
  };
}

/** Keys can run out, and a sweep can get from its plan to a cycle between two pushes. */
const sweepsBetweenPushes = ({ keyBits, sweepEvery, gcEvery }: MachineSettings): boolean =>
  keyBits === 3 && (sweepEvery ?? gcEvery ?? Infinity) <= 4;

function chooseStyle(
  random: Random,
  machine: MachineSettings,
  translated: boolean,
  weakened: boolean,
): Style {
  const { flat = false } = machine;
  const rules = rulesInForce(machine);
  const boots = !flat && random.chance(translated ? 0.7 : 0.45);
  const traps = boots && !weakened && random.chance(0.65);
  const skipsFaults = !traps && !weakened && random.chance(flat ? 0.7 : 0.3);
  const staysInMachineMode = boots && random.chance(translated ? 0.6 : 0.4);
  return {
    flat,
    vectors: machine.vlen !== undefined,
    rules,
    boots,
    traps,
    skipsFaults,
    narrows: rules.locals === 'variable' && random.chance(0.3),
    staysInMachineMode,
    mscratch: random.pick([
      'anything',
      staysInMachineMode ? 'entry-stack' : 'anything',
      traps ? 'handler-stack' : 'anything',
    ]),
    jumps: !flat && !traps && random.chance(weakened ? 0.05 : 0.2),
    specials: translated ? 0.15 : 0.06,
    loopsOnSpecials: translated && random.chance(0.7),
    divesFirst: !weakened && sweepsBetweenPushes(machine) && random.chance(0.25),
    mischief: random.pick(
      traps || skipsFaults
        ? [0.05, 0.15, 0.3]
        : translated
          ? [0, 0, 0.02]
          : weakened
            ? [0, 0.3]
            : [0, 0.02, 0.1],
    ),
    haunting: weakened ? 1 : 0.15,
    hauntsFirst: weakened && random.chance(0.15),
    snoopsFirst: weakened && random.chance(0.15),
    relaysFirst:
      (machine.sweepEvery ?? machine.gcEvery ?? Infinity) <= 8 && random.chance(weakened ? 0.4 : 0.1),
    longestLoop: translated ? 30 : 6,
  };
}

function rareSettings(random: Random, { flat, isa, gcEvery, sweepEvery }: MachineSettings): MachineSettings {
  return {
    ...(random.chance(0.04) && !isa && { isa: '-c' }),
    ...(random.chance(0.04) && !flat && { pushSign: 'positive' }),
    ...(random.chance(0.15) && !flat && (gcEvery ?? sweepEvery) === undefined && { gc: 'off' }),
  };
}

const reversed = (line: string): string =>
  line.replace(/^(addi sp, sp, )(-?)/, (_, start, minus) => (minus ? start : `${start}-`));

function respelled(lines: string[], { pushSign, isa }: MachineSettings, compresses: boolean): string[] {
  const signed = pushSign === 'positive' ? lines.map(reversed) : lines;
  return compresses && isa !== '-c' ? compressed(signed) : signed;
}

function roamingTrial(random: Random, campaign: CampaignSettings, translated: boolean): Trial {
  const weakened = isWeakened(campaign);
  const replays = !weakened && random.chance(REPLAYED_SHARE);
  const flat = !weakened && random.chance(translated ? TRANSLATED_FLAT_SHARE : FLAT_SHARE);
  const machine: MachineSettings = {
    ...(flat
      ? { flat, heap: 8192, stack: 4096 }
      : { ...objectMachine(random, translated), ...rulesFor(random, campaign) }),
    ...(!weakened && random.chance(flat ? 2 * VECTOR_SHARE : VECTOR_SHARE) && vectorSettings(random)),
  };
  const style = chooseStyle(random, machine, translated, weakened);
  const settings = {
    ...(style.boots && { privilege: 'machine' as const }),
    ...machine,
    ...(!weakened && !flat && random.chance(VERIFIED_SHARE) && { verifyHeap: true }),
    ...(!weakened && rareSettings(random, machine)),
    maxSteps: translated ? TRANSLATED_STEPS : STEPS,
  };
  const hotThreshold = translated ? random.between(0, 3) : undefined;
  const origin = machine.rules === 'c' && random.chance(0.5) ? ['# from zor cc'] : [];
  return {
    lines: respelled(
      [...origin, ...writeProgram(random, style)],
      settings,
      !weakened && !style.traps && random.chance(0.15),
    ),
    isAudited: !weakened && !flat && (settings.verifyHeap || random.chance(AUDITED_SHARE)),
    settings,
    input: INPUT,
    skipsFaults: style.skipsFaults,
    replays,
    hotThreshold,
  };
}

function probeTrial(random: Random, campaign: CampaignSettings): Trial {
  const boots = random.chance(0.85);
  const rules = rulesFor(random, campaign);
  // Before it has run, an instruction gets every fast path. That takes longer to compile.
  const hotThreshold = random.chance(0.02) ? 0 : random.pick([3, 5, 8]);
  const staysInMachineMode = boots && random.chance(0.3);
  const lines = writeProbeProgram(random, {
    boots,
    staysInMachineMode,
    warmRounds: hotThreshold + 1,
    mostRounds: hotThreshold === 0 ? 10 : 56,
    rules: rulesInForce(rules),
  });
  const settings = {
    ...(boots && { privilege: 'machine' as const }),
    heap: 8192,
    stack: PROBE_STACK_BYTES,
    gcThreshold: random.pick([128, 1024, 8192]),
    keyBits: random.pick([4, 5, 24, 24]),
    ...(random.chance(0.3) && { sweepEvery: random.pick([23, 41, 97]), sweepCells: random.pick([3, 4096]) }),
    ...rules,
    ...(random.chance(0.04) && { pushSign: 'positive' as const }),
    maxSteps: TRANSLATED_STEPS,
  };
  const translated = campaign.engine !== 'interpreter';
  return {
    lines: respelled(lines, settings, !staysInMachineMode && random.chance(0.1)),
    settings,
    input: INPUT,
    isProbe: true,
    isAudited: random.chance(AUDITED_SHARE),
    skipsFaults: true,
    hotThreshold: translated ? hotThreshold : undefined,
  };
}

function wholeTrial(random: Random, campaign: CampaignSettings): Trial {
  const { engine } = campaign;
  if (random.chance(engine === 'translator' ? 0.6 : PROBE_SHARE)) return probeTrial(random, campaign);
  if (engine !== 'translator' && random.chance(TOUR_SHARE))
    return tourTrial(
      random,
      { ...objectMachine(random, true), ...rulesFor(random, campaign) },
      engine === 'auto',
    );
  const inShare = random.chance(TRANSLATED_SHARE) && engine === 'auto';
  return roamingTrial(random, campaign, inShare || engine === 'translator');
}

export function generateTrial(campaign: CampaignSettings, number: number): Trial {
  const random = new Random(campaign.seed, number);
  // A weakened machine should fail where a plain run shows it, so it gets no probe, handler or verifier.
  if (isWeakened(campaign)) return roamingTrial(random, campaign, false);
  return { ...wholeTrial(random, campaign), isPrepared: random.chance(PREPARED_SHARE) };
}
