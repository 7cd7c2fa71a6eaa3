import type { Clock } from '../core/clock.js';
import type { Stream } from '../core/console.js';
import type { FlatHart } from '../core/flat/hart.js';
import type { Hart } from '../core/hart.js';
import type { ObjectHart } from '../core/object/hart.js';
import type { Processor, Stop } from '../core/processor.js';
import type { CollectorWork } from '../core/schedule.js';
import { captureState, restoreState, type MachineState } from '../core/snapshot.js';
import { registerNames, registerNumber } from '../isa/registers.js';
import type { Program } from '../load/program.js';
import type { SourceMap } from '../load/source-map.js';
import type { CollectorEvent } from '../objects/events.js';
import type { FaultName } from '../objects/fault.js';
import type { Rules } from '../objects/rules.js';
import { InputError, type Diagnostic } from '../text/input-error.js';
import { didYouMean } from '../text/suggest.js';
import { buildParts, type Blueprint } from './build.js';
import { checkDialect } from './dialect-start.js';
import { explainFault, faultPlace, type FaultExplanation } from './faults/explain-fault.js';
import { formatFault } from './faults/fault-message.js';
import { GatheredText } from './gathered-text.js';
import { LeakFinder, type Leak } from './observers/leaks.js';
import type { Plugin, PluginReport } from './observers/plugin-api.js';
import { PluginHost } from './observers/plugin-host.js';
import { Outside, type Surroundings } from './outside.js';
import { resolveSettings, type MachineSettings, type ResolvedSettings } from './settings/settings.js';
import { exactNumberIn } from './views/float-view.js';
import { Inspector } from './views/inspector.js';
import { statsOf } from './views/stats.js';
import { vectorViewOf, type VectorView } from './views/vector-view.js';
import type { FrameView, ObjectView, Place, Stats, Value, WordView } from './views/views.js';
import { warningsOf } from './warnings.js';

/** A core to count cycles on. Make one with `createTiming`. */
export interface Timing {
  /** @internal */ attach(machine: Machine, keepsHistory?: boolean): Clock;
}

export interface MachineOptions extends MachineSettings, Surroundings {
  /** The program's console input. */
  readonly input?: string | Uint8Array;
  /** More input will follow, through `provideInput`. A read that comes first stops the run as `waiting`. */
  readonly interactive?: boolean;
  /** Takes the program's output. Without it, `output` and `errorOutput` gather it. */
  readonly onOutput?: (bytes: Uint8Array, stream: Stream) => void;
  readonly onCollection?: (event: CollectorEvent) => void;
  /** They hear of each event once, whatever is replayed. */
  readonly plugins?: readonly Plugin[];
  readonly timing?: Timing;
  /** Keep what `leaks` needs. */
  readonly leaks?: boolean;
  /** @internal Record where each heap object is made. */
  readonly provenance?: boolean;
  /** @internal A machine that is no longer needed, whose memory this one may take. Between flat ones, zero it first. */
  readonly reuse?: Machine;
  /** @internal How often code must run before it is translated. */
  readonly hotThreshold?: number;
}

export interface FaultSummary extends Place {
  readonly name: FaultName;
  readonly reason: string;
}

/** Why `run` or `step` returned. After the first three the machine goes no further. */
export type Outcome =
  | { readonly status: 'exited'; readonly exitCode: number }
  | { readonly status: 'faulted'; readonly fault: FaultSummary }
  | { readonly status: 'limit' }
  | { readonly status: 'paused' | 'waiting' | 'breakpoint' };

interface WithPlugins {
  readonly plugins?: PluginHost;
  readonly timing?: Timing;
}

const bytesOf = (text: string | Uint8Array): Uint8Array =>
  typeof text === 'string' ? new TextEncoder().encode(text) : text;

/** A program on a machine. Make one with `createMachine`. */
export class Machine {
  /** @internal */ readonly processor: Processor;
  /** @internal */ readonly hart: Hart;
  /** @internal Absent on the flat machine, as is the inspector. */ readonly objectHart?: ObjectHart;
  /** @internal */ readonly inspector?: Inspector;
  /** @internal */ readonly sourceMap: SourceMap;
  /** @internal */ readonly settings: ResolvedSettings;
  /** @internal */ readonly staticBases: readonly number[];
  /** @internal */ leakFinder?: LeakFinder;
  private readonly blueprint: Blueprint & WithPlugins;
  private readonly gathered = { stdout: new GatheredText(), stderr: new GatheredText() };

  /** @internal */
  constructor(blueprint: Omit<Blueprint, 'emit'> & Partial<Blueprint> & WithPlugins) {
    this.blueprint = {
      ...blueprint,
      emit: blueprint.emit ?? ((bytes, stream) => this.gathered[stream].add(bytes)),
    };
    const { processor, objects, sourceMap, staticBases } = buildParts(this.blueprint);
    this.processor = processor;
    this.hart = processor.hart;
    this.objectHart = objects;
    this.sourceMap = sourceMap;
    this.staticBases = staticBases;
    this.settings = blueprint.settings;
    this.inspector = objects && new Inspector(objects, sourceMap, staticBases);
    blueprint.plugins?.listenTo(this);
    this.hart.clock = blueprint.timing?.attach(this);
  }

  get pc(): number {
    return this.hart.pc >>> 0;
  }

  /** How many instructions have run. */
  get instructions(): number {
    return this.hart.instructions;
  }

  get privilege(): 'user' | 'machine' {
    return this.hart.machineMode ? 'machine' : 'user';
  }

  /** The rules in force. The flat machine has none. */
  get rules(): Rules | undefined {
    return this.objectHart?.space.rules;
  }

  /** How the run ended, or `paused` while it can go on. */
  get outcome(): Outcome {
    return this.outcomeOf(this.processor.ending ?? { status: 'paused' });
  }

  /** Where the program, or its run so far, may not mean what its author's tool made of it. Each kind comes once. */
  get warnings(): Diagnostic[] {
    return warningsOf(this.blueprint.program, this.hart, this.sourceMap);
  }

  get output(): string {
    return this.gathered.stdout.text;
  }

  get errorOutput(): string {
    return this.gathered.stderr.text;
  }

  /** Runs to the end, or pauses after `count` more instructions. */
  run(count = Infinity): Outcome {
    const end = Math.min(this.instructions + Math.floor(count), this.settings.maxSteps ?? Infinity);
    return this.outcomeOf(this.processor.run(end));
  }

  step(): Outcome {
    if (this.instructions >= (this.settings.maxSteps ?? Infinity)) return this.outcome;
    return this.outcomeOf(this.processor.step());
  }

  provideInput(text: string | Uint8Array): void {
    this.hart.console.input.append(bytesOf(text));
  }

  endInput(): void {
    this.hart.console.input.ended = true;
  }

  /** Runs a collector now: the heap's, a whole key sweep, or one step of a sweep. The flat machine has none. */
  collect(work: CollectorWork = 'collect-heap'): void {
    this.processor.collect(work);
  }

  /** By number, or by any name that the assembler knows. */
  register(register: number | string): Value {
    const number = typeof register === 'string' ? registerNumber(register) : register;
    if (number === undefined || (number & 31) !== number) {
      throw new InputError({
        message: `there is no register '${register}'`,
        hint: didYouMean(String(register), registerNames()),
      });
    }
    return this.inspector?.register(number) ?? { kind: 'data', value: this.hart.registers.value(number) };
  }

  /** The 32 floating-point registers: each as a single if it is NaN-boxed, and otherwise as a double. */
  floats(): number[] {
    return Array.from({ length: 32 }, (_, register) => exactNumberIn(this.hart.floats, register));
  }

  /** The vector registers and CSRs, if the machine has them. */
  vectors(): VectorView | undefined {
    return this.hart.vector && vectorViewOf(this.hart.vector);
  }

  /** The frames of the running stack, the newest first. */
  frames(): FrameView[] {
    const { inspector, objectHart } = this;
    if (!inspector || !objectHart) return [];
    return objectHart.stacks.framesOf(objectHart.stacks.state.running).map((base) => inspector.frame(base));
  }

  /** The static objects, then those on the heap by address, with garbage that is not yet collected. */
  objects(): ObjectView[] {
    const { inspector, objectHart } = this;
    if (!inspector || !objectHart) return [];
    return [...this.staticBases, ...objectHart.space.heap.objectBases()].map((base) =>
      inspector.object(base),
    );
  }

  /** The slots and data words of a view. It must have been taken since the machine last ran or collected. */
  contents(owner: ObjectView | FrameView): { slots: WordView[]; data: WordView[] } {
    const { inspector } = this;
    if (!inspector || ('freed' in owner && owner.freed)) return { slots: [], data: [] };
    return {
      slots: Array.from({ length: owner.slots }, (_, slot) => inspector.slot(owner, slot)),
      data: Array.from({ length: Math.ceil(owner.size / 4) }, (_, index) => inspector.dataWord(owner, index)),
    };
  }

  /** Bytes of the flat machine's memory. */
  readMemory(address: number, length: number): Uint8Array {
    const flat = this.objectHart ? undefined : (this.hart as FlatHart).flat;
    if (!flat?.contains(address, length))
      throw new InputError({ message: 'the machine has no flat memory there' });
    return Uint8Array.from({ length }, (_, offset) => flat.load(address + offset, 1, false));
  }

  /** The routine and source line of a code address; by default, of the next instruction. */
  place(address = this.pc): Place {
    const source = this.sourceMap.placeOf(address);
    return { address, routine: this.sourceMap.routineAt(address), file: source?.file, line: source?.line };
  }

  stats(): Stats {
    return statsOf(this.hart, this.objectHart);
  }

  /** The blocks so far that were never freed and that nothing reaches, by line. It needs the option `leaks`. */
  leaks(): Leak[] {
    if (!this.leakFinder) throw new InputError({ message: 'the machine was made without the option leaks' });
    return this.leakFinder.leaks();
  }

  /** The whole story of the fault that stopped the program. It may replay the run to find it. */
  faultMessage(options: { readonly colour?: boolean } = {}): string | undefined {
    const explanation = this.explainFault();
    return explanation && formatFault(explanation, options.colour ?? false);
  }

  /** @internal */
  pluginReports(): PluginReport[] {
    return this.blueprint.plugins?.reports() ?? [];
  }

  /** @internal */
  explainFault(): FaultExplanation | undefined {
    const { ending } = this.processor;
    return ending?.status === 'faulted' ? explainFault(this, ending.fault) : undefined;
  }

  /** @internal */
  snapshot(): MachineState {
    return captureState(this.processor);
  }

  /** @internal Takes a snapshot of this machine. Output that was already emitted is not emitted again. */
  restore(state: MachineState): void {
    restoreState(this.processor, state);
  }

  /** @internal False once the run has read more from files than is kept. */
  get canReplay(): boolean {
    return this.hart.fileLog.isWhole;
  }

  /** @internal A silent machine at the start of the same run. It takes this one's snapshots if both agree on provenance. */
  replica(provenance: boolean): Machine {
    return new Machine({ ...this.blueprint, provenance, reuse: undefined, emit: () => {} });
  }

  private outcomeOf(stop: Stop): Outcome {
    if (this.processor.ending) this.hart.fileLog.closeAll();
    if (stop.status === 'faulted') {
      const { name, reason } = stop.fault;
      return { status: 'faulted', fault: { name, reason, ...faultPlace(this) } };
    }
    const limited = stop.status === 'paused' && this.instructions >= (this.settings.maxSteps ?? Infinity);
    return limited ? { status: 'limit' } : stop;
  }
}

/** Loads a program, ready to run. Throws an InputError if the settings or the program will not do. */
export function createMachine(program: Program, options: MachineOptions = {}): Machine {
  // prettier-ignore
  const {
    input, interactive, onOutput, onCollection, plugins = [], timing, leaks, provenance, reuse, hotThreshold,
    commandLine, environment, files, devices, folders, onMissingFile, inputKind = interactive ? 'terminal' : 'pipe',
    ...given
  } = options;
  const settings = resolveSettings(given);
  checkDialect(program, settings.dialect);
  const surroundings = { commandLine, environment, files, devices, folders, onMissingFile, inputKind };
  const host = plugins.length > 0 ? new PluginHost(plugins) : undefined;
  const machine = new Machine({
    program,
    settings,
    outside: new Outside(program, surroundings, settings.disk),
    emit: onOutput,
    plugins: host,
    timing,
    provenance: provenance || leaks || (host?.looksAtObjects ?? false),
    reuse: settings.flat && reuse?.objectHart ? undefined : reuse?.hart.memory,
    hotThreshold,
  });
  if (input !== undefined) machine.provideInput(input);
  if (!interactive) machine.endInput();
  if (onCollection) machine.processor.observe({ collected: (event) => onCollection(event) });
  if (leaks) machine.leakFinder = new LeakFinder(machine);
  host?.start(machine);
  return machine;
}
