// Runs one program, and decides whether the machine kept its promises.
import type { Program } from '../../load/program.js';
import { Fault, type FaultName } from '../../objects/fault.js';
import { createMachine, type Machine, type MachineOptions } from '../../run/machine.js';
import { counted, hex } from '../../text/numbers.js';
import { predict, type Prediction } from '../oracle/oracle.js';
import { firstDifference, stateDifference } from './compare.js';
import type { Trial } from './trial.js';

export interface Violation {
  /** What differs. Shrinking keeps this. */
  readonly kind:
    'ending' | 'trap' | 'output' | 'state' | 'verifier' | 'schedule' | 'engines' | 'rules' | 'crash';
  readonly message: string;
  /** The engine that shows it, if the interpreter does not. */
  readonly engine?: 'translator' | 'auto';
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

export interface Run {
  readonly machine: Machine;
  readonly output: number[];
  readonly traps: Prediction['world']['traps'];
}

const isOverflow = (name: FaultName): boolean => name === 'heap-overflow' || name === 'stack-overflow';

function faultOf({ processor: { ending } }: Machine): { name: FaultName; reason: string } | undefined {
  return ending?.status === 'faulted' ? ending.fault : undefined;
}

function overflowOf(machine: Machine): FaultName | undefined {
  const name = faultOf(machine)?.name;
  return name && isOverflow(name) ? name : undefined;
}

function machineEnding(machine: Machine): string {
  const { ending } = machine.processor;
  const count = `after ${counted(machine.instructions, 'instruction')}`;
  if (ending?.status === 'exited') return `exits with ${ending.exitCode} ${count}`;
  const state = ending?.status === 'faulted' ? `faults with ${ending.fault.name}` : 'is still running';
  return `${state} at ${hex(machine.pc)} ${count}`;
}

function oracleEnding({ world, verdict }: Prediction, machine: Machine): string {
  const count = `after ${counted(world.instructions, 'instruction')}`;
  if (verdict.status === 'exited') return `exits with ${verdict.exitCode} ${count}`;
  const state = verdict.status === 'faulted' ? `faults with ${verdict.fault}` : 'is still running';
  return `${state} at ${hex(machine.sourceMap.runAddress(world.address))} ${count}`;
}

function trapDifference(expected: Run['traps'], found: Run['traps']): Violation | undefined {
  const text = (trap?: Run['traps'][number]): string =>
    trap ? `${trap.fault} after ${counted(trap.instruction, 'instruction')}` : 'none';
  for (let number = 0; number < Math.max(expected.length, found.length); number++) {
    const [ought, is] = [expected.at(number), found.at(number)];
    if (ought?.fault === is?.fault && ought?.instruction === is?.instruction) continue;
    return {
      kind: 'trap',
      message: `trap ${number + 1} is ${text(ought)} in the oracle, and ${text(is)} on the machine`,
    };
  }
  return undefined;
}

function disagreement(prediction: Prediction, { machine, output, traps }: Run): Violation | undefined {
  const { world, verdict } = prediction;
  if (verdict.status === 'broken') return { kind: 'rules', message: verdict.reason };
  const trap = trapDifference(world.traps, traps);
  if (trap) return trap;
  const [expected, found] = [oracleEnding(prediction, machine), machineEnding(machine)];
  // The oracle has memory without end, so it is only asked what happens before an overflow.
  const overflows =
    verdict.status === 'limit' && overflowOf(machine) && machine.instructions === world.instructions;
  if (expected !== found && !overflows)
    return { kind: 'ending', message: `the oracle ${expected}, but the machine ${found}` };
  const outputs = world.output.length + output.length > 0 && firstDifference(world.output, output);
  if (outputs) return { kind: 'output', message: `in the oracle and on the machine, output${outputs}` };
  const state = machine.settings.disable.length === 0 && stateDifference(world, machine);
  return state
    ? { kind: 'state', message: `after ${counted(world.instructions, 'instruction')}, in ${state}` }
    : undefined;
}

function verifierFailure(machine: Machine): Violation | undefined {
  const reason = faultOf(machine)?.reason;
  return reason?.startsWith('heap verification failed') ? { kind: 'verifier', message: reason } : undefined;
}

/** It keeps the memory of its machines from one program to the next. */
export class Judge {
  private readonly spare: { main?: Machine; second?: Machine } = {};

  judge(program: Program, trial: Trial): Judgement {
    try {
      return this.hear(program, trial);
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      const violation: Violation = { kind: 'crash', message: `the simulator itself fails: ${error.message}` };
      return { violation, faults: [], predicted: 0, inconclusive: false };
    }
  }

  private start(program: Program, options: MachineOptions, role: keyof Judge['spare']): Run {
    const output: number[] = [];
    const traps: Run['traps'] = [];
    const onOutput = (bytes: Uint8Array): void => bytes.forEach((byte) => output.push(byte));
    const machine = createMachine(program, { ...options, onOutput, reuse: this.spare[role] });
    if (!options.flat) this.spare[role] = machine;
    const faulted = (fault: Fault, handled: boolean): void => {
      if (!handled) return;
      // The oracle cannot follow a handler that an overflow started, so the run ends here.
      if (isOverflow(fault.name)) throw fault;
      traps.push({ instruction: machine.instructions, fault: fault.name });
    };
    machine.processor.observe({ faulted });
    return { machine, output, traps };
  }

  private hear(program: Program, trial: Trial): Judgement {
    const { settings } = trial;
    const run = this.start(program, { ...settings, engine: 'interpreter' }, 'main');
    const { machine } = run;
    const prediction = settings.flat ? undefined : this.follow(program, trial, run);
    let violation = prediction && (verifierFailure(machine) ?? disagreement(prediction, run));
    if (!violation && !settings.disable) {
      machine.processor.run(settings.maxSteps);
      violation =
        verifierFailure(machine) ??
        this.scheduleDifference(program, trial, machine) ??
        this.engineDifference(program, trial, run);
    }
    const faults = prediction?.world.traps.map(({ fault }) => fault) ?? [];
    const last = prediction?.verdict.status === 'faulted' ? prediction.verdict.fault : overflowOf(machine);
    if (last) faults.push(last);
    const inconclusive = prediction?.verdict.status === 'inconclusive';
    return { violation, run, faults, predicted: prediction?.world.instructions ?? 0, inconclusive };
  }

  /** Runs the machine as far as the oracle can tell what it should do. */
  private follow(program: Program, { settings }: Trial, { machine }: Run): Prediction {
    const { machineMode } = machine.hart;
    const prediction = predict(program, machineMode, settings.maxSteps);
    const { status } = prediction.verdict;
    const ends = status === 'faulted' || status === 'exited';
    machine.processor.run(prediction.world.instructions + Number(ends));
    return overflowOf(machine) ? predict(program, machineMode, machine.instructions) : prediction;
  }

  /** Only the machine knows when memory or keys run out, but that must not depend on the schedule. */
  private scheduleDifference(program: Program, { settings }: Trial, machine: Machine): Violation | undefined {
    if (!overflowOf(machine) || (settings.gcEvery ?? settings.sweepEvery) === undefined) return undefined;
    const unscheduled = { ...settings, gcEvery: undefined, gcSeed: undefined, sweepEvery: undefined };
    const other = this.start(program, { ...unscheduled, engine: 'interpreter' }, 'second').machine;
    other.processor.run(settings.maxSteps);
    const [scheduled, plain] = [machine, other].map(machineEnding);
    if (scheduled === plain) return undefined;
    // Past this point the program may have looked at addresses or keys, which do depend on it.
    const { verdict } = predict(program, settings.privilege === 'machine', machine.instructions + 1);
    if (verdict.status === 'inconclusive') return undefined;
    return {
      kind: 'schedule',
      message: `with its schedule the machine ${scheduled}, and without it ${plain}`,
    };
  }

  private engineDifference(
    program: Program,
    { settings, hotThreshold }: Trial,
    run: Run,
  ): Violation | undefined {
    if (hotThreshold === undefined) return undefined;
    const resultOf = ({ machine, output, traps }: Run): object => ({ traps, output, ...machine.snapshot() });
    const expected = resultOf(run);
    for (const engine of ['translator', 'auto'] as const) {
      const other = this.start(
        program,
        { ...settings, engine, ...(engine === 'auto' && { hotThreshold }) },
        'second',
      );
      other.machine.processor.run(settings.maxSteps);
      const difference = firstDifference(expected, resultOf(other));
      if (!difference) continue;
      const name =
        engine === 'auto'
          ? `auto, which translated code that had run ${counted(hotThreshold, 'time')}`
          : engine;
      return {
        kind: 'engines',
        engine,
        message: `under the interpreter and ${name}, ${difference.slice(1)}`,
      };
    }
    return undefined;
  }
}
