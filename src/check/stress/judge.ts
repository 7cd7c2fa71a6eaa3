// Runs one program, and decides whether the machine kept its promises.
import type { FlatHart } from '../../core/flat/hart.js';
import type { Program } from '../../load/program.js';
import type { FaultName } from '../../objects/fault.js';
import { FIRST_GUEST_ADDRESS } from '../../objects/memory.js';
import { weakenedRules } from '../../objects/rules.js';
import type { Machine, MachineOptions } from '../../run/machine.js';
import { rulesInForce, type MachineSettings } from '../../run/settings/settings.js';
import { counted, hex } from '../../text/numbers.js';
import { isOutOfMemory } from '../../text/out-of-memory.js';
import { predict, type Prediction, type Question } from '../oracle/oracle.js';
import type { Trap, World } from '../oracle/world.js';
import { Ledger, audit, checkOverflow, checkStackFits, compareStatistics } from './audit.js';
import { compareStates } from './compare.js';
import { checkVerifier } from './damage.js';
import { differenceIn, firstDifference } from './difference.js';
import { Random } from './random.js';
import { replayDifference } from './replay.js';
import { Run } from './run.js';
import type { Trial } from './trial.js';
import { vectorDifference } from './vector.js';

export interface Violation {
  /** What differs. Shrinking keeps this. */
  readonly kind:
    | 'ending'
    | 'trap'
    | 'output'
    | 'state'
    | 'audit'
    | 'verifier'
    | 'schedule'
    | 'engines'
    | 'replay'
    | 'rules'
    | 'crash';
  readonly message: string;
}

export interface Judgement {
  readonly violation?: Violation;
  /** What the interpreter ran. Absent after a crash. */
  readonly run?: Run;
  /** The faults on which the oracle and the machine agreed, and an overflow that ended the run. */
  readonly faults: readonly FaultName[];
  /** How many instructions the oracle followed. */
  readonly predicted: number;
  readonly inconclusive: boolean;
}

type Setting = Omit<Trial, 'lines'>;

export const isWeakened = (settings: MachineSettings): boolean =>
  weakenedRules(rulesInForce(settings)).length > 0;

function oracleEnding({ world, verdict }: Prediction, machine: Machine): string {
  const count = `after ${counted(world.instructions, 'instruction')}`;
  if (verdict.status === 'exited') return `exits with ${verdict.exitCode} ${count}`;
  const state = verdict.status === 'faulted' ? `faults with ${verdict.fault}` : 'is still running';
  return `${state} at ${hex(machine.sourceMap.runAddress(world.address))} ${count}`;
}

function trapDifference(left: readonly Trap[], right: readonly Trap[], sides: string[]): string | undefined {
  const text = (trap?: Trap): string =>
    trap ? `${trap.fault} after ${counted(trap.instruction, 'instruction')}` : 'none';
  for (let number = 0; number < Math.max(left.length, right.length); number++) {
    const [ought, is] = [left.at(number), right.at(number)];
    if (ought?.fault === is?.fault && ought?.instruction === is?.instruction) continue;
    return `fault ${number + 1} is ${text(ought)} ${sides[0]}, and ${text(is)} ${sides[1]}`;
  }
  return undefined;
}

function stateViolation(world: World, { machine }: Run, deep: boolean): Violation | undefined {
  const state =
    differenceIn(() => {
      compareStates(world, machine, deep);
      if (deep) compareStatistics(world, machine);
      if (!world.flat) checkStackFits(world, machine);
    }) ?? vectorDifference(world.vectors, machine);
  return state
    ? { kind: 'state', message: `after ${counted(world.instructions, 'instruction')}, ${state}` }
    : undefined;
}

function disagreement(prediction: Prediction, run: Run): Violation | undefined {
  const { world, verdict } = prediction;
  if (verdict.status === 'broken') return { kind: 'rules', message: verdict.reason };
  const trap = trapDifference(world.traps, run.traps, ['in the oracle', 'on the machine']);
  if (trap) return { kind: 'trap', message: trap };
  const expected = oracleEnding(prediction, run.machine);
  // The oracle has memory without end, so it is only asked what happens before an overflow.
  const overflows =
    verdict.status === 'limit' && run.overflow && run.machine.instructions === world.instructions;
  if (expected !== run.ending && !overflows)
    return { kind: 'ending', message: `the oracle ${expected}, but the machine ${run.ending}` };
  const outputs = firstDifference(
    { output: world.output, effects: world.effects },
    { output: run.output, effects: run.effects },
  );
  return outputs
    ? { kind: 'output', message: `in the oracle and on the machine, ${outputs.slice(1)}` }
    : undefined;
}

function auditViolation(
  world: World,
  run: Run,
  ledger?: Ledger,
  overflow?: FaultName,
): Violation | undefined {
  const { machine } = run;
  const message = differenceIn(() => {
    const survey = ledger && audit(world, machine, ledger);
    if (overflow) checkOverflow(world, machine, overflow);
    if (survey && machine.settings.verifyHeap)
      checkVerifier(machine, survey, new Random(0, machine.instructions));
  });
  return verifierFailure(run) ?? (message ? { kind: 'audit', message: `at the end, ${message}` } : undefined);
}

const verifierFailure = ({ verifierFailure: message }: Run): Violation | undefined =>
  message ? { kind: 'verifier', message } : undefined;

function engineDifference(interpreted: Run, translated: Run): string | undefined {
  const sides = ['in the interpreter', 'in translated code'];
  const trap = trapDifference(interpreted.traps, translated.traps, sides);
  if (trap) return trap;
  const difference = firstDifference(interpreted.result, translated.result);
  if (difference) return `${sides.join(' and ')}, ${difference.slice(1)}`;
  const early = interpreted.traps.find((_, at) => interpreted.prints[at] !== translated.prints[at]);
  return (
    early &&
    `the interpreter and translated code differ in their state after ${counted(early.instruction, 'instruction')}`
  );
}

/** A flat machine's memory is far too large to be cleared whole. */
function wipe(hart: FlatHart): void {
  hart.flat.reset({ window: [], outer: [] });
  for (const block of hart.blocks()) block.forgetAll();
  hart.memory.zero(0, FIRST_GUEST_ADDRESS);
}

/** It keeps the memory of its machines from one program to the next. */
export class Judge {
  private readonly spare = new Map<string, Machine>();

  judge(program: Program, trial: Setting): Judgement {
    try {
      return this.hear(program, trial);
    } catch (error) {
      if (!(error instanceof Error) || isOutOfMemory(error)) throw error;
      const violation: Violation = { kind: 'crash', message: `the simulator itself fails: ${error.message}` };
      return { violation, faults: [], predicted: 0, inconclusive: false };
    }
  }

  private start(
    program: Program,
    trial: Setting,
    role: 'main' | 'second',
    changes?: MachineOptions,
    trickles = false,
  ): Run {
    const { settings, input, skipsFaults, scenery } = trial;
    const place = `${role} ${settings.flat ?? false}`;
    const reuse = this.spare.get(place);
    if (reuse && settings.flat) wipe(reuse.hart as FlatHart);
    const options = {
      ...settings,
      engine: 'interpreter' as const,
      input,
      // Going back leaves records of the future where boxes now lie, so a replay's snapshots would differ.
      provenance: trial.isAudited && !trial.replays,
      reuse,
      ...changes,
    };
    const takesPrints = trial.hotThreshold !== undefined && !settings.flat;
    const run = new Run(program, options, { skipsFaults, takesPrints, scenery, trickles });
    this.spare.set(place, run.machine);
    return run;
  }

  private hear(program: Program, trial: Setting): Judgement {
    const { settings, input, skipsFaults, scenery } = trial;
    const { maxSteps } = settings;
    const run = this.start(program, trial, 'main');
    if (trial.isPrepared) run.prepareAll();
    const { machine } = run;
    const ledger = trial.isAudited && new Ledger(machine);
    const question = {
      ...{ maxSteps, input, skipsFaults, scenery },
      machineMode: machine.hart.machineMode,
      rules: rulesInForce(settings, program.preset),
      settings: machine.settings,
      tellsStory: trial.replays,
    };
    // A weakened machine should fail where a plain run shows it.
    const whole = !isWeakened(settings);
    // A probe has a breakpoint after each round, which is often enough.
    const comparesAt = (fault: FaultName): boolean => whole && (!trial.isProbe || fault === 'breakpoint');
    const [prediction, early] = follow(program, question, run, comparesAt);
    const { world, verdict } = prediction;
    const [predicted, overflow] = [world.instructions, run.overflow];
    const last = verdict.status === 'faulted' ? verdict.fault : overflow;
    const faults = [...world.traps.map(({ fault }) => fault), ...(last ? [last] : [])];
    let violation = verifierFailure(run) ?? early ?? disagreement(prediction, run);
    if (whole) violation ??= stateViolation(world, run, true);
    if (!violation && whole) {
      run.advance(maxSteps);
      violation =
        verifierFailure(run) ??
        this.scheduleDifference(program, trial, question, run) ??
        this.replay(program, trial, run, world) ??
        this.compareEngines(program, trial, run);
      // These change the machine and the oracle, so they come last.
      if (machine.instructions === predicted && !world.flat)
        violation ??= auditViolation(world, run, ledger || undefined, overflow);
    }
    return { violation, run, faults, predicted, inconclusive: verdict.status === 'inconclusive' };
  }

  /** Only the machine knows when memory or keys run out, but that must not depend on the schedule. */
  private scheduleDifference(
    program: Program,
    trial: Setting,
    question: Question,
    run: Run,
  ): Violation | undefined {
    const { gcEvery, sweepEvery, maxSteps } = trial.settings;
    if (!run.overflow || (gcEvery ?? sweepEvery) === undefined) return undefined;
    const unscheduled = { gcEvery: undefined, gcSeed: undefined, sweepEvery: undefined };
    const other = this.start(program, trial, 'second', unscheduled);
    other.advance(maxSteps);
    if (run.ending === other.ending) return undefined;
    // Where objects never move, the schedule decides which holes they fall into.
    if (question.rules.collector === 'fixed' && [run.overflow, other.overflow].includes('heap-overflow'))
      return undefined;
    // Past this point the program may have looked at addresses or keys, which do depend on it.
    const { verdict } = predict(program, { ...question, maxSteps: run.machine.instructions + 1 });
    if (verdict.status === 'inconclusive') return undefined;
    return {
      kind: 'schedule',
      message: `with its schedule the machine ${run.ending}, and without it ${other.ending}`,
    };
  }

  private replay(program: Program, trial: Setting, run: Run, { story }: World): Violation | undefined {
    const message =
      story &&
      replayDifference(run, this.start(program, trial, 'second', {}, true), story, trial.settings.maxSteps);
    return message ? { kind: 'replay', message } : undefined;
  }

  private compareEngines(program: Program, trial: Setting, run: Run): Violation | undefined {
    const { hotThreshold } = trial;
    if (hotThreshold === undefined) return undefined;
    const translated = this.start(program, trial, 'second', { engine: 'auto', hotThreshold });
    for (const each of [run, translated]) each.advance(trial.settings.maxSteps, { pastOverflows: true });
    const message = engineDifference(run, translated);
    return message ? { kind: 'engines', message } : undefined;
  }
}

/** Runs the machine as far as the oracle can tell what it should do. Their registers must agree on the way. */
function follow(
  program: Program,
  question: Question,
  run: Run,
  comparesAt: (fault: FaultName) => boolean,
): [Prediction, Violation?] {
  const { machine } = run;
  let early: Violation | undefined;
  const beforeFault = (world: World, fault: FaultName): void => {
    if (early || !comparesAt(fault)) return;
    run.advance(world.instructions);
    const inStep = machine.instructions === world.instructions && !trapDifference(world.traps, run.traps, []);
    if (inStep && !machine.processor.ending) early = stateViolation(world, run, false);
  };
  const prediction = predict(program, { ...question, beforeFault });
  const { status } = prediction.verdict;
  run.advance(prediction.world.instructions + Number(status === 'faulted' || status === 'exited'));
  return [
    run.overflow ? predict(program, { ...question, maxSteps: machine.instructions }) : prediction,
    early,
  ];
}
