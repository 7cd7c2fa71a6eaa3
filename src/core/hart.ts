import { decode, whyIllegal } from '../isa/decode.js';
import type { InstructionSet } from '../isa/instruction-set.js';
import type { Decoded } from '../isa/instruction.js';
import type { VectorUnit } from '../isa/vector/unit.js';
import { Access } from '../objects/access.js';
import type { Observer } from '../objects/events.js';
import { Fault } from '../objects/fault.js';
import type { Memory, Range } from '../objects/memory.js';
import type { Registers } from '../objects/registers.js';
import type { Clock } from './clock.js';
import type { CodeBlock, Handler, Prepared } from './code-block.js';
import type { Console } from './console.js';
import { initialCsrs, type CsrState } from './csrs.js';
import { NO_DIALECT } from './dialects.js';
import { FIRST_FILE_STATE, type FileLog } from './files/file-log.js';
import { FloatRegisters } from './float/registers.js';
import { firstServiceState, type Doubt, type DoubtKind } from './services/service-state.js';

/** Where the host's call of the entry routine returns to. No code lies this low. */
export const HOST_RETURN = 0x20;

export interface HartParts {
  readonly memory: Memory;
  readonly registers: Registers;
  readonly isa: InstructionSet;
  readonly console: Console;
  readonly events: Observer;
  /** The program's arguments, its own name first. */
  readonly commandLine: readonly string[];
  /** Each is `NAME=VALUE`. */
  readonly environment: readonly string[];
  readonly fileLog: FileLog;
}

/** What the object machine and the flat machine share. */
export abstract class Hart {
  abstract readonly hasObjects: boolean;
  readonly memory: Memory;
  readonly registers: Registers;
  readonly floats: FloatRegisters;
  readonly isa: InstructionSet;
  readonly console: Console;
  readonly events: Observer;
  readonly commandLine: readonly string[];
  readonly environment: readonly string[];
  readonly fileLog: FileLog;
  /** The low bits of a jump's target that must be 0. */
  readonly misalignedBits: number;

  /** The access in hand, for rules and observers. */
  readonly access = new Access();

  /** A signed 32-bit address, like every register value. */
  pc = 0;
  nextPc = 0;
  /** Instructions so far. One that traps counts too, so that a step limit also stops a loop of traps. */
  instructions = 0;
  machineMode = false;
  /** A program that starts in user mode can never leave it. */
  startedInMachineMode = false;
  csrs: CsrState = initialCsrs();
  fileState = FIRST_FILE_STATE;
  dialect = NO_DIALECT;
  serviceState = firstServiceState();
  readonly doubts = new Map<DoubtKind, Doubt>();
  /** Without one, each instruction takes a cycle. */
  clock?: Clock;
  vector?: VectorUnit;

  /** Called when something changes that translated code takes for granted. */
  onAssumptionBroken?: () => void;
  assumptionsBroken = false;

  constructor(parts: HartParts) {
    this.memory = parts.memory;
    this.registers = parts.registers;
    this.floats = new FloatRegisters(parts.memory, parts.isa.has('d'));
    this.isa = parts.isa;
    this.console = parts.console;
    this.events = parts.events;
    this.commandLine = parts.commandLine;
    this.environment = parts.environment;
    this.fileLog = parts.fileLog;
    this.misalignedBits = parts.isa.has('c') ? 1 : 3;
  }

  /** The block that holds an address. For the pc of a running program there is one, or this throws a fault. */
  abstract blockAt(address: number): CodeBlock;

  abstract blocks(): Iterable<CodeBlock>;

  /** The 32 bits at an address of code, or undefined where there is no code. */
  abstract wordAt(address: number): number | undefined;

  /** Decodes the instruction at the pc, or throws what stops the program there. */
  abstract fetch(): Decoded;

  abstract handlerFor(decoded: Decoded, address: number): Handler<never>;

  /** Carries out an instruction, and returns `Seen` flags for what it met. */
  abstract profile(prepared: Prepared): number;

  /** Writes rd from a working register, under the rules for x2. */
  abstract setResult(rd: number, source: number): void;

  /** The rules for writing mtvec and mepc, for entering a trap handler, and for `mret`. */
  abstract checkCodeAddress(register: number): void;
  abstract saveTrapPc(): void;
  abstract prepareTrapReturn(): void;

  // Host services reach memory through the pointer in a register, checked like any load or store.
  abstract loadByte(register: number, offset: number): number;
  abstract loadBytes(register: number, length: number): Uint8Array;
  abstract checkBuffer(register: number, length: number): void;
  abstract storeBytes(register: number, bytes: Uint8Array): void;
  abstract allocateForService(rd: number, sizeRegister: number): void;

  /** The services that only this kind of machine has. */
  abstract ownService(number: number): ((hart: never) => void) | undefined;

  // For snapshots: the memory in use, the state outside it, and a way back to both.
  abstract usedRanges(): Range[];
  abstract hostState(): unknown;
  abstract restore(hostState: unknown, restoreMemory: () => void): void;

  /** The bytes before the first zero. */
  loadString(register: number): Uint8Array {
    const bytes: number[] = [];
    for (let byte; (byte = this.loadByte(register, bytes.length)) !== 0;) bytes.push(byte);
    return Uint8Array.from(bytes);
  }

  /** The rule behind `type-mismatch`, for services: the length of a buffer is data. */
  lengthIn(register: number): number {
    if (this.registers.tag(register) === 0) return this.registers.value(register);
    throw new Fault('type-mismatch', "the buffer's length is a pointer", { register });
  }

  decodeAt(address: number): Decoded | undefined {
    const word = this.wordAt(address);
    return word === undefined ? undefined : decode(word, this.isa);
  }

  breakAssumptions(): void {
    this.assumptionsBroken = true;
    this.onAssumptionBroken?.();
  }

  /** The rule behind `illegal-instruction`. */
  illegalInstruction(reason?: string): Fault {
    const word = this.wordAt(this.pc) ?? 0;
    const trapValue = (word & 3) === 3 ? word : word & 0xffff;
    return new Fault('illegal-instruction', reason ?? whyIllegal(word, this.isa), { trapValue });
  }

  /** The rule behind `privilege-violation`. */
  requireMachineMode(what: string): void {
    if (this.machineMode) return;
    throw new Fault('privilege-violation', `${what} needs machine mode, and this code runs in user mode`, {
      hint: 'start in machine mode with --privilege machine',
      trapValue: this.wordAt(this.pc),
    });
  }

  /** The rule behind `misaligned-access`, for jumps. */
  checkJumpAlignment(target: number): void {
    if ((target & this.misalignedBits) === 0) return;
    throw new Fault('misaligned-access', `a jump's target must be a multiple of ${this.misalignedBits + 1}`, {
      access: { action: 'fetch', unit: 'bytes', offset: 0, width: 4 },
      trapValue: target,
    });
  }
}
