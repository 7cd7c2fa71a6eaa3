// Wires a program, its settings and a host into the parts of a running machine.
import { Console, type Stream } from '../core/console.js';
import { DeviceBus } from '../core/devices.js';
import { dialectNamed, type Dialect } from '../core/dialects.js';
import { FlatHart } from '../core/flat/hart.js';
import { HOST_RETURN } from '../core/hart.js';
import { Interpreter } from '../core/interpreter.js';
import type { ObjectHart } from '../core/object/hart.js';
import { WiredObjectHart } from '../core/object/wired-hart.js';
import { Processor } from '../core/processor.js';
import { Schedule } from '../core/schedule.js';
import { attachVectorUnit } from '../core/vector/attach.js';
import { Collector } from '../gc/collector.js';
import { verifierFor } from '../gc/verifier.js';
import { instructionSet, withoutObjects } from '../isa/instruction-set.js';
import { loadFlat } from '../load/load-flat.js';
import { loadObjects } from '../load/load-objects.js';
import type { Program } from '../load/program.js';
import { SourceMap } from '../load/source-map.js';
import { newEventStream, type Observer } from '../objects/events.js';
import type { Memory } from '../objects/memory.js';
import { RETURN_ADDRESS } from '../objects/pointers.js';
import { Register } from '../objects/registers.js';
import { HEADER_BYTES, codeHeader } from '../objects/words.js';
import { Translator } from '../translate/translator.js';
import { HOT_THRESHOLD } from '../translate/tuning.js';
import { setStartingRegisters, withArguments } from './dialect-start.js';
import type { Outside } from './outside.js';
import { rulesInForce, type ResolvedSettings } from './settings/settings.js';

export interface Blueprint {
  readonly program: Program;
  readonly settings: ResolvedSettings;
  readonly outside: Outside;
  readonly emit: (bytes: Uint8Array, stream: Stream) => void;
  /** Keep a record of where each heap object was made. */
  readonly provenance: boolean;
  readonly reuse?: Memory;
  /** Overrides how often code must run before it is translated. */
  readonly hotThreshold?: number;
}

export interface Parts {
  readonly processor: Processor;
  readonly sourceMap: SourceMap;
  /** Absent on the flat machine. */
  readonly objects?: ObjectHart;
  /** By index into `Program.staticObjects`. */
  readonly staticBases: readonly number[];
}

const dialectOf = (program: Program, settings: ResolvedSettings): Dialect =>
  dialectNamed(program.dialect ?? settings.dialect);

function buildFlat(
  { program, settings, outside, reuse }: Blueprint,
  console: Console,
  events: Observer,
): Parts {
  const loaded = loadFlat(program, {
    heapBytes: settings.heap,
    stackBytes: settings.stack,
    reuse,
    commandLine: outside.commandLine,
    environment: outside.environment,
  });
  const hart = new FlatHart({
    ...loaded,
    fileLog: outside.fileLog,
    console,
    events,
    isa: withoutObjects(instructionSet(settings.isa)),
  });
  hart.dialect = dialectOf(program, settings);
  return {
    processor: new Processor(
      hart,
      new Interpreter(hart, hart.flat),
      undefined,
      new Schedule(hart, outside.interventions),
    ),
    sourceMap: new SourceMap(program),
    staticBases: [],
  };
}

function buildObjects(
  { program, settings, outside, provenance, reuse }: Blueprint,
  console: Console,
  events: Observer,
): Parts {
  const automatic = settings.gc === 'auto';
  const rules = rulesInForce(settings, program.preset);
  // Fixed objects and their boxes each get this much.
  const threshold = Math.min(
    settings.gcThreshold,
    rules.collector === 'fixed' ? (settings.heap / 2) & -16 : Infinity,
  );
  const { space, code, sourceMap, staticBases } = loadObjects(withArguments(program, outside.commandLine), {
    heapBytes: settings.heap,
    initialHeapBytes: automatic ? threshold : settings.heap,
    stackBytes: settings.stack,
    keyBits: settings.keyBits,
    rules,
    events,
    provenance,
    reuse,
  });
  const collector = new Collector(space, {
    automatic,
    thresholdBytes: settings.gcThreshold,
    sweepStepCells: settings.sweepCells,
    sparesLost: program.preset === 'c',
  });
  collector.verifier = verifierFor(space, collector.sweep, settings.verifyHeap);
  const serialReturn = settings.uartReturn ? settings.uartReturn === 'cr' : program.privilege === 'machine';
  const hart = new WiredObjectHart({
    memory: space.memory,
    registers: space.registers,
    isa: instructionSet(settings.isa),
    console,
    events,
    commandLine: outside.commandLine,
    environment: outside.environment,
    fileLog: outside.fileLog,
    space,
    collector,
    code,
    devices: new DeviceBus(console, serialReturn, outside.devices, outside.deviceLog),
    positivePush: settings.pushSign === 'positive',
    isLibraryCode: (address) => sourceMap.isLibraryCode(address),
  });
  hart.registers.set(Register.Ra, HOST_RETURN, HOST_RETURN | RETURN_ADDRESS, 0);
  // A stored copy of that address is loaded by its header, which falls on ra's unused word.
  space.memory.set(HOST_RETURN - HEADER_BYTES, codeHeader(0));
  hart.dialect = dialectOf(program, settings);
  setStartingRegisters(hart, program, staticBases.slice(program.staticObjects.length));
  const { gcEvery: collectEvery, gcSeed: seed, sweepEvery } = settings;
  const schedule = new Schedule(hart, outside.interventions, collector, { collectEvery, seed, sweepEvery });
  const processor = new Processor(hart, new Interpreter(hart, undefined), collector, schedule);
  return { processor, sourceMap, objects: hart, staticBases };
}

export function buildParts(blueprint: Blueprint): Parts {
  const { program, settings } = blueprint;
  const parts = (settings.flat ? buildFlat : buildObjects)(
    blueprint,
    new Console(blueprint.outside.input, blueprint.emit),
    newEventStream(),
  );
  const { hart } = parts.processor;
  attachVectorUnit(hart, settings.vlen);
  hart.pc = parts.sourceMap.runAddress(program.entry) | 0;
  const usual = settings.flat && !hart.dialect.hasUserTraps ? 'machine' : 'user';
  hart.machineMode = hart.startedInMachineMode =
    (settings.privilege ?? program.privilege ?? usual) === 'machine';
  if (settings.engine !== 'interpreter' && parts.objects?.space.hasFastPaths !== false) {
    const threshold = blueprint.hotThreshold ?? (settings.engine === 'translator' ? 0 : HOT_THRESHOLD);
    parts.processor.accelerator = new Translator(parts.processor, threshold);
  }
  return parts;
}
