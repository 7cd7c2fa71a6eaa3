import type { DialectName } from '../../core/dialects.js';
import { decode } from '../../isa/decode.js';
import { instructionSet, withoutObjects, type InstructionSet } from '../../isa/instruction-set.js';
import type { Decoded } from '../../isa/instruction.js';
import type { Program, Reference, Section } from '../../load/program.js';
import type { FaultName } from '../../objects/fault.js';
import type { Rules } from '../../objects/rules.js';
import type { ResolvedSettings } from '../../run/settings/settings.js';
import { bytesOf } from './buffers.js';
import { firstPlainCsrs } from './csrs.js';
import { Files } from './files/descriptors.js';
import type { GivenFolder } from './files/disk.js';
import { MEMORY_MAPS, Window } from './flat.js';
import { FloatUnit } from './float.js';
import type { Access } from './memory.js';
import { newMemo } from './services/memo.js';
import { Story } from './story.js';
// prettier-ignore
import {
  ZERO, data, fault, newFrame, newPointer, newThing, pointerTo, type Call, type Code, type Frame, type Known,
  type Stack, type Thing, type Value,
} from './values.js';
import { Vectors } from './vector.js';

export const RA = 1;
export const SP = 2;
export const ROOT = 3;
export const FP = 8;
export const A0 = 10;
export const A1 = 11;
export const A2 = 12;
export const A7 = 17;
/** Holds an address that is in no register of the program's. */
export const STAND_IN = 32;

/** Where the entry routine returns to. No jump reaches it. */
export const HOST: Code = {
  kind: 'code',
  name: 'host',
  address: 0x20,
  size: -1,
  publicSize: 0,
  machineMode: false,
};

/** The flat machine's one code object. An index into it is an address. */
export const ALL_CODE: Code = { ...HOST, address: 0 };

export interface Trap {
  readonly instruction: number;
  readonly fault: FaultName;
}

/** What a program finds around it. */
export interface Scenery {
  readonly commandLine?: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
  readonly inputKind?: 'file' | 'pipe' | 'terminal';
  /** The lengths of input at which a pipe has fallen silent. */
  readonly pauses?: readonly number[];
  readonly folder?: GivenFolder;
  /** The search's device is there. It answers each load with `deviceAnswer`. */
  readonly hasDevice?: boolean;
}

export const DEVICE = 6;

export const deviceAnswer = (earlierEffects: number): number => Math.imul(earlierEffects + 1, 0x9e3779b9);

export interface Premises {
  readonly machineMode?: boolean;
  /** It models each choice that keeps the promises, and takes any other for the sheet's. */
  readonly rules: Rules;
  readonly input?: string;
  readonly settings?: ResolvedSettings;
  readonly scenery?: Scenery;
  readonly tellsStory?: boolean;
}

/** All the state of a program, as docs/memory-model.md tells it. */
export class World {
  readonly codes: readonly Code[];
  readonly statics: readonly Thing[];
  readonly stacks: Stack[] = [];
  stack = this.newStack();
  /** The running instruction, and the one after it. Both are indexes into a code object. */
  pc: { readonly code: Code; readonly index: number };
  next: World['pc'];
  instructions = 0;
  /** Of those, how many trapped. */
  unretired = 0;
  machineMode: boolean;
  readonly rules: Rules;
  readonly flat?: Window;
  readonly vectors?: Vectors;
  readonly dialect?: DialectName;
  /** The kinds of call that another tool would have answered otherwise. */
  readonly doubts = new Set<string>();
  readonly memo = newMemo();
  readonly isa: InstructionSet;
  readonly jumpAlignment: number;
  readonly commandLine: readonly string[];
  readonly environment: readonly string[];
  readonly story?: Story;
  /** The access that the running instruction has tried last. */
  attempt?: Access;
  /** For the machine's statistics. A frame on demand that a push replaces may spend a key too. */
  readonly counts = {
    objects: 0,
    frees: 0,
    framePointers: 0,
    narrowed: 0,
    objectBytes: 0,
    alignmentBytes: 0,
    keysSpent: 0,
    framesReplaced: 0,
  };
  readonly plainCsrs = firstPlainCsrs();
  readonly counterOffsets = [0n, 0n, 0n];
  readonly csrs: Record<'mtvec' | 'mepc' | 'mscratch' | 'mtval', Value> = {
    mtvec: ZERO,
    mepc: ZERO,
    mscratch: ZERO,
    mtval: ZERO,
  };
  /** For the next variable whose size is known only as the program runs. */
  notedSize: Known = 0;
  reservation?: Value;
  readonly floats = new FloatUnit();
  readonly output: number[] = [];
  /** What else the host sees: writes to standard error, accesses to the device, and paths that lead nowhere. */
  readonly effects: string[] = [];
  readonly input: number[];
  readonly inputIsFile: boolean;
  /** The position in the input. */
  read = 0;
  /** The faults that the program went on from. */
  readonly traps: Trap[] = [];
  /** The calls that have not returned. Machine mode may switch contexts, so a program with it keeps none. */
  openCalls?: Call[];

  readonly registers = new Array<Value>(STAND_IN + 1).fill(ZERO);
  /** By the distance from the first code object. */
  private readonly decoded: (Decoded | undefined)[];
  private readonly references: ReadonlyMap<number, Reference>;
  private ownFiles?: Files;

  constructor(
    readonly program: Program,
    readonly premises: Premises,
  ) {
    const { machineMode = false, rules, input, settings, scenery } = premises;
    const isa = instructionSet(settings?.isa);
    this.machineMode = machineMode;
    this.rules = settings?.flat
      ? { ...rules, misaligned: program.dialect === 'rars' ? 'fault' : 'allow' }
      : rules;
    this.isa = settings?.flat ? withoutObjects(isa) : isa;
    this.vectors = settings?.vlen ? new Vectors(settings.vlen / 8) : undefined;
    this.dialect = program.dialect;
    this.jumpAlignment = isa.has('c') ? 2 : 4;
    this.input = bytesOf(input ?? '');
    this.inputIsFile = scenery?.inputKind === 'file' && program.preset === 'c';
    this.commandLine = scenery?.commandLine ?? [program.files.at(0)?.name ?? 'program'];
    this.environment = Object.entries(scenery?.environment ?? {}).map((each) => each.join('='));
    this.story = premises.tellsStory ? new Story() : undefined;
    this.references = new Map(program.references?.map((each) => [each.site, each]));
    this.codes = program.codeObjects.map((code) => ({ kind: 'code', ...code }));
    const last = this.codes[this.codes.length - 1];
    this.decoded = new Array<Decoded | undefined>(last.address + last.size - this.codes[0].address);
    this.statics = program.staticObjects.map(({ constant, size }) =>
      newThing('ordinary', constant ? 'constant' : 'variable', size),
    );
    program.staticObjects.forEach(({ address, size }, number) => {
      for (let offset = 0; offset < size; offset += 4) {
        const bits = this.linkedBytes(address + offset, Math.min(4, size - offset));
        if (bits !== 0)
          this.statics[number].data.set(offset >> 2, this.symbolAt(address + offset, bits) ?? data(bits));
      }
    });
    const code = settings?.flat ? ALL_CODE : (this.codeAt(program.entry) ?? HOST);
    this.pc = this.next = { code, index: program.entry - code.address };
    const call = { fromAnotherObject: false };
    this.registers[RA] = newPointer(HOST, 0, false, undefined, call);
    if (!machineMode) this.openCalls = [call];
    const map = MEMORY_MAPS[this.dialect ?? 'gnu'];
    if (map) this.registers[ROOT] = data(map.gp);
    if (!settings?.flat) return;
    this.flat = new Window(program, settings.heap, settings.stack, [this.commandLine, this.environment]);
    this.registers[RA] = data(map ? 0 : HOST.address);
    this.registers[SP] = data(this.flat.firstSp);
  }

  get files(): Files {
    const { settings, scenery } = this.premises;
    return (this.ownFiles ??= new Files(settings?.disk ?? Infinity, scenery?.folder, (path, opening) =>
      this.effects.push(`misses ${path} ${opening}`),
    ));
  }

  doubt(kind: string): void {
    if (!this.dialect) this.doubts.add(kind);
  }

  print(bytes: readonly number[], asError = false): void {
    for (const byte of bytes) this.output.push(byte);
    if (asError && bytes.length > 0) this.effects.push(`complains ${bytes.length}`);
  }

  take(count: number): number[] {
    const bytes = this.input.slice(this.read, this.read + count);
    this.read += bytes.length;
    return bytes;
  }

  /** What is typed comes a line at a time, and a pipe gives what came before its next silence. */
  takeBlock(limit: number): number[] {
    const { inputKind, pauses } = this.premises.scenery ?? {};
    const end = pauses?.find((length) => length > this.read) ?? Infinity;
    return inputKind === 'terminal' ? this.takeLine(limit) : this.take(Math.min(limit, end - this.read));
  }

  takeLine(limit: number): number[] {
    const end = this.input.indexOf(10, this.read) + 1 || Infinity;
    return this.take(Math.min(limit, end - this.read));
  }

  get top(): Frame {
    return this.stack.top;
  }

  /** Where the running instruction was linked. */
  get address(): number {
    return this.pc.code.address + this.pc.index;
  }

  /** What the running function's debugging information says of its stack parameters. */
  get parameterBytes(): number | undefined {
    const { address } = this;
    return this.program.functions?.find(
      (each) => address >= each.address && address < each.address + each.size,
    )?.stackParameterBytes;
  }

  get(register: number): Value {
    return register === SP && !this.flat ? pointerTo(this.top, this.top.low) : this.registers[register];
  }

  /** For every register but sp, which on the object machine follows the top frame. */
  put(register: number, value: Value): void {
    if (register !== 0) this.registers[register] = value;
  }

  newStack(): Stack {
    const stack = { top: newFrame('bottom', 0, 0), owned: false, parked: false };
    this.stacks.push(stack);
    return stack;
  }

  requireMachineMode(): void {
    if (!this.machineMode) fault('privilege-violation');
  }

  /** The code object that the linker put at an address. Its end counts as its own. */
  codeAt(address: number): Code | undefined {
    return this.codes.find((code) => address >= code.address && address <= code.address + code.size);
  }

  wordAt(code: Code, index: number): number | undefined {
    if (this.flat) return this.flat.holds(index, 2) ? this.flat.wordAt(index) : undefined;
    if (index < 0 || index >= code.size) return undefined;
    return this.linkedBytes(code.address + index, Math.min(4, code.size - index));
  }

  decodeAt(code: Code, index: number): Decoded | undefined {
    const known =
      this.flat || index < 0 || index >= code.size
        ? undefined
        : this.decoded[code.address + index - this.codes[0].address];
    const word = known ? undefined : this.wordAt(code, index);
    if (word === undefined) return known;
    const decoded = decode(word, this.isa);
    // The flat machine's code may change.
    if (!this.flat) this.decoded[code.address + index - this.codes[0].address] = decoded;
    return decoded;
  }

  /** What a place that names a symbol yields, given the number that the linker computed for it. */
  symbolAt(site: number, linked: number): Value | undefined {
    const reference = this.references.get(site);
    return reference && this.resolve(reference, linked);
  }

  /** What gp stands for in the running instruction, if a linker has relaxed it. */
  get relaxedBase(): Value | undefined {
    const reference = this.flat ? undefined : this.references.get(this.address);
    return reference?.relaxedBase === undefined ? undefined : this.resolve(reference, reference.relaxedBase);
  }

  private resolve({ space, target }: Reference, linked: number): Value {
    if (space === 'absolute') return data(linked | 0);
    if (space === 'code') return pointerTo(this.codes[target], (linked - this.codes[target].address) | 0);
    return pointerTo(this.statics[target], (linked - this.program.staticObjects[target].address) | 0);
  }

  private linkedBytes(address: number, count: number): number {
    let section: Section | undefined;
    for (const each of this.program.sections) if (each.address <= address) section = each;
    let bits = 0;
    for (let byte = 0; section && byte < count; byte++)
      bits |= (section.bytes[address - section.address + byte] ?? 0) << (8 * byte);
    return bits;
  }
}
