// Answers the packets of GDB's remote protocol, on top of the headless debugger.
import type { Edit } from '../../core/schedule.js';
import { once } from '../../isa/define.js';
import { addObserver } from '../../objects/events.js';
import { InputError } from '../../text/input-error.js';
import type { Controller } from '../controller.js';
import { replyText } from '../debugger.js';
import type { Task } from '../history/timeline.js';
import type { Arrival } from '../motion/motions.js';
import { runCommand } from '../prompt/commands.js';
import { plainText } from '../views/text.js';
import { LinkedAddresses, OwnAddresses, type Addresses } from './addresses.js';
import { GuestMemory } from './memory.js';
import { PACKET_BYTES, byteHex, fromBinary, fromHex, textToHex, toBinary, toHex } from './packets.js';
import { gdbRegisters, targetDescription, type GdbRegister } from './registers.js';
import { OWN_ADDRESSES_MARK, symbolFile, type SymbolFile } from './symbol-file.js';
import { Travel, type Halt, type Watchpoint } from './travel.js';

export interface StubHost {
  /** What GDB is to call the program. */
  readonly name: string;
  readonly elf?: Uint8Array;
  /** Where the names of the source files lead from. */
  readonly folder: string;
  /** Text for GDB's console, which it takes only during a run or a `monitor` command. */
  readonly say: (text: string) => void;
  /** For the user, at any other time. */
  readonly warn: (text: string) => void;
}

// prettier-ignore
enum Signal { Interrupt = 2, Trap = 5, Segmentation = 11, TimeLimit = 24 }

// prettier-ignore
export enum Failure { Refused = 'E01', NoMemory = 'E0e', Malformed = 'E16' }

/** An answer of undefined ends the session with no reply. */
type Answer = string | undefined;

/** A packet that starts in this way, and the form that the rest of it must have. */
type Request = readonly [
  start: string,
  form: string,
  answer: (...fields: string[]) => Answer | Promise<Answer>,
];

const NUMBER = '([\\da-f]{1,8})';
const BYTES = '((?:[\\da-f]{2})*)';
const THREAD = '(?::(?:-1|[\\da-f]+))?';
const ONE_STEP = { start: 0, end: 0 };
const WATCH_KINDS = ['watch', 'rwatch', 'awatch'] as const;
const FEATURES = `PacketSize=${PACKET_BYTES.toString(16)};QStartNoAckMode+;qXfer:features:read+;qXfer:exec-file:read+;swbreak+;hwbreak+;ReverseStep+;ReverseContinue+;vContSupported+`;
const LINKED_NOTE =
  "note: GDB reads the linker's file, so pointers to static data and frames are shown as they would be on a conventional machine";

const number = (digits: string): number => parseInt(digits, 16);
const signalled = (signal: Signal, reason = ''): string => `T${byteHex(signal)}${reason}thread:1;`;
const wordsHex = (words: number[]): string => toHex(new Uint8Array(Int32Array.from(words).buffer));

function window(text: string, offset: string, length: string): string {
  const end = number(offset) + Math.min(number(length), PACKET_BYTES);
  return (end < text.length ? 'm' : 'l') + text.slice(number(offset), end);
}

export class Stub {
  /** Set when GDB asks for a stop. It holds until the next packet, as it may overtake the start of a run. */
  interrupted = false;
  ended = false;
  private addresses: Addresses;
  private readonly memory: GuestMemory;
  private readonly registers: readonly GdbRegister[];
  private readonly symbols: () => SymbolFile;
  /** Breakpoints and watchpoints, each by the packet that set it. */
  private readonly points = new Map<string, { type: number; address: number; length: number }>();
  private hasServed = false;
  private lastStop = signalled(Signal.Trap);

  // prettier-ignore
  private readonly requests: readonly Request[] = [
    ['?', '', () => this.lastStop],
    ['qSupported', '.*', () => FEATURES],
    ['qAttached', '.*', () => '0'],
    ['qfThreadInfo', '', () => 'm1'],
    ['qsThreadInfo', '', () => 'l'],
    ['H', '[cg](?:-1|[\\da-f]+)', () => 'OK'],
    ['T', NUMBER, () => 'OK'],
    ['qXfer:features:read:', `target\\.xml:${NUMBER},${NUMBER}`, (offset, length) => window(targetDescription(this.registers), offset, length)],
    ['qXfer:exec-file:read:', `[\\da-f]*:${NUMBER},${NUMBER}`, (offset, length) => window(toBinary(new TextEncoder().encode(this.host.name)), offset, length)],
    ['vFile:setfs:', NUMBER, () => 'F0'],
    ['vFile:open:', `${BYTES},${NUMBER},${NUMBER}`, (name, flags) => this.open(name, flags)],
    ['vFile:pread:', `1,${NUMBER},${NUMBER}`, (length, offset) => this.readFile(number(offset), number(length))],
    ['vFile:fstat:', '1', () => this.fileStatus()],
    ['vFile:close:', '1', () => 'F0'],
    // GDB asks this before it reads a register, if it has a file. It offers symbols later, and after each new file.
    ['qOffsets', '', () => (this.hasServed || this.useLinked(true), '')],
    ['qSymbol::', BYTES, (name) => (name === '' ? `qSymbol:${textToHex(OWN_ADDRESSES_MARK)}` : this.noteSymbols(true))],
    ['qSymbol:', `${NUMBER}:${BYTES}`, () => this.noteSymbols(false)],
    ['g', '', () => this.registers.map((register) => wordsHex(register.read(this.addresses))).join('')],
    ['G', BYTES, (bytes) => this.writeRegisters(this.registers, bytes)],
    ['p', NUMBER, (index) => this.readRegister(number(index))],
    ['P', `${NUMBER}=${BYTES}`, (index, bytes) => this.writeRegisters(this.registers.slice(number(index), number(index) + 1), bytes)],
    ['m', `${NUMBER},${NUMBER}`, (address, length) => this.readMemory(number(address), number(length))],
    ['M', `${NUMBER},${NUMBER}:${BYTES}`, (address, length, bytes) => this.writeMemory(number(address), number(length), fromHex(bytes))],
    ['X', `${NUMBER},${NUMBER}:(.*)`, (address, length, bytes) => this.writeMemory(number(address), number(length), fromBinary(bytes))],
    ['Z', `([0-4]),${NUMBER},${NUMBER}`, (...fields) => this.insert(fields.map(number))],
    ['z', `([0-4]),${NUMBER},${NUMBER}`, (...fields) => (this.points.delete(fields.map(number).join()), 'OK')],
    ['vCont?', '', () => 'vCont;c;C;s;S;r'],
    ['vCont;', `([cs]|[CS][\\da-f]{2}|r${NUMBER},${NUMBER})${THREAD}(?:;.*)?`, (...fields) => this.resume(...fields)],
    ['c', '', () => this.resume('c')],
    ['s', '', () => this.resume('s')],
    ['C', '[\\da-f]{2}', () => this.resume('C')],
    ['S', '[\\da-f]{2}', () => this.resume('S')],
    ['bc', '', () => this.move((travel) => travel.back(), 'back')],
    ['bs', '', () => this.move((travel) => travel.stepBack(), 'back')],
    ['qRcmd', `,${BYTES}`, (command) => this.monitor(new TextDecoder().decode(fromHex(command)))],
    ['D', '(?:;[\\da-f]+)?', () => this.end('OK')],
    ['vKill', ';[\\da-f]+', () => this.end('OK')],
    ['k', '', () => this.end(undefined)],
  ];

  constructor(
    private readonly controller: Controller,
    private readonly host: StubHost,
  ) {
    const { directory, machine } = controller.session;
    this.addresses = new OwnAddresses(directory);
    this.memory = new GuestMemory(directory);
    this.registers = gdbRegisters(machine);
    this.symbols = once(() => symbolFile(machine, host.folder, host.elf));
  }

  /** The protocol wants an empty answer to a packet that is unknown. */
  async answer(packet: string): Promise<Answer> {
    const request = this.requests.find(([start]) => packet.startsWith(start));
    if (!request) return '';
    const [start, form, answer] = request;
    const fields = new RegExp(`^${form}$`, 'is').exec(packet.slice(start.length));
    try {
      return fields ? await answer(...fields.slice(1)) : Failure.Malformed;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.host.warn(error.message);
      return Failure.Refused;
    }
  }

  private end(answer: Answer): Answer {
    this.ended = true;
    return answer;
  }

  private useLinked(linked: boolean): void {
    const { directory, machine } = this.controller.session;
    const hart = linked ? machine.objectHart : undefined;
    this.addresses = hart ? new LinkedAddresses(directory, hart) : new OwnAddresses(directory);
  }

  private noteSymbols(areLinked: boolean): string {
    this.useLinked(areLinked);
    if (this.addresses instanceof LinkedAddresses) this.host.warn(LINKED_NOTE);
    return 'OK';
  }

  /** The symbols are the only file there is, and it cannot be written. */
  private open(name: string, flags: string): string {
    if (name.toLowerCase() !== textToHex(this.host.name) || number(flags) !== 0) return 'F-1,2';
    this.hasServed = true;
    this.useLinked(this.symbols().isLinked);
    return 'F1';
  }

  private readFile(offset: number, length: number): string {
    // Every byte may need an escape.
    const bytes = this.symbols().bytes.subarray(offset, offset + Math.min(length, PACKET_BYTES / 2 - 16));
    return `F${bytes.length.toString(16)};${toBinary(bytes)}`;
  }

  private fileStatus(): string {
    const [MODE, SIZE, READABLE_FILE] = [8, 32, 0o100444];
    const status = new DataView(new ArrayBuffer(0x40));
    status.setUint32(MODE, READABLE_FILE);
    status.setUint32(SIZE, this.symbols().bytes.length);
    return `F40;${toBinary(new Uint8Array(status.buffer))}`;
  }

  private readRegister(index: number): string {
    const register = this.registers.at(index);
    return register ? wordsHex(register.read(this.addresses)) : Failure.Malformed;
  }

  /** A register that is given what it already shows is left alone, so a pointer in it stays one. */
  private async writeRegisters(registers: readonly GdbRegister[], digits: string): Promise<string> {
    const size = registers.reduce((sum, { words }) => sum + words, 0);
    if (size === 0 || digits.length !== 8 * size) return Failure.Malformed;
    const given = [...new Int32Array(fromHex(digits).buffer)];
    const changes = registers
      .map((register) => ({ register, words: given.splice(0, register.words) }))
      .filter(({ register, words }) => wordsHex(words) !== wordsHex(register.read(this.addresses)));
    const plan = (): Edit => {
      const edits = changes.map(({ register, words }) => register.planWrite(words, this.addresses));
      return (hart) => edits.forEach((edit) => edit(hart));
    };
    if (changes.length > 0) await this.controller.edit(plan);
    return 'OK';
  }

  private readMemory(address: number, length: number): string {
    return (
      toHex(this.memory.read(this.addresses, address, Math.min(length, PACKET_BYTES / 2))) || Failure.NoMemory
    );
  }

  private async writeMemory(address: number, length: number, bytes: Uint8Array): Promise<string> {
    if (length !== bytes.length) return Failure.Malformed;
    if (length > 0) await this.controller.edit(() => this.memory.planWrite(this.addresses, address, bytes));
    return 'OK';
  }

  private insert([type, address, length]: number[]): string {
    this.points.set([type, address, length].join(), { type, address, length });
    return 'OK';
  }

  private resume(action = 'c', start?: string, end?: string): Promise<string> | string {
    const { machine } = this.controller.session;
    // A process that is given the signal of its fault dies of it.
    if (/^[CS]/.test(action) && machine.outcome.status === 'faulted')
      return `X${byteHex(Signal.Segmentation)}`;
    const [first, last] = [start, end].map((address) => this.addresses.realCode(number(address ?? '0')));
    const range = /^c/i.test(action)
      ? undefined
      : start === undefined
        ? ONE_STEP
        : { start: first, end: last };
    return this.move((travel) => travel.forward(range), 'forward');
  }

  private async move(motion: (travel: Travel) => Task<Halt>, direction: 'forward' | 'back'): Promise<string> {
    const { controller, addresses } = this;
    const points = [...this.points.values()];
    const watchpoints = points.flatMap(({ type, address, length }): Watchpoint[] => {
      const start = type < 2 ? undefined : addresses.real(address);
      return start === undefined
        ? []
        : [{ kind: WATCH_KINDS[type - 2], address, start, end: start + length }];
    });
    const breakpoints = points
      .filter(({ type }) => type < 2)
      .map(({ address }) => addresses.realCode(address));
    const travel = new Travel(controller.session, breakpoints, watchpoints);
    const observer = watchpoints.length > 0 ? { accessing: travel.accessing.bind(travel) } : {};
    const stopListening = addObserver(controller.session.machine.hart.events, observer);
    const result: { halt: Halt | 'input' | 'interrupt' } = { halt: 'interrupt' };
    const { lines } = await controller
      .move(this.untilInput(motion(travel), result), 'either')
      .finally(stopListening);
    const { halt } = result;
    if (typeof halt === 'object' && 'number' in halt) this.host.say(`${plainText(lines)}\n`);
    return (this.lastStop = this.stopFor(halt, direction));
  }

  /** GDB must know of every move, so a motion that needs input ends, where the debugger's own would wait. */
  private *untilInput(task: Task<Halt>, result: { halt: Halt | 'input' | 'interrupt' }): Task<Arrival> {
    for (let progress = task.next(); ; progress = task.next()) {
      if (progress.done || progress.value === 'input') {
        const halt = (result.halt = progress.done ? progress.value : 'input');
        return typeof halt === 'object' && 'number' in halt ? halt : 'there';
      }
      if (this.interrupted) return 'there';
      yield 'busy';
    }
  }

  private stopFor(halt: Halt | 'input' | 'interrupt', direction: 'forward' | 'back'): string {
    const { machine } = this.controller.session;
    const { outcome } = machine;
    const told = (text: string | undefined, signal: Signal): string => (
      this.host.say(`${text}\n`),
      signalled(signal)
    );
    if (outcome.status === 'exited') return `W${byteHex(outcome.exitCode)}`;
    if (outcome.status === 'faulted') return told(machine.faultMessage(), Signal.Segmentation);
    if (halt === 'interrupt') return signalled(Signal.Interrupt);
    if (halt === 'input')
      return told(
        "the program is waiting for input: give it a line with 'monitor input TEXT', or end it with 'monitor eof'",
        Signal.Interrupt,
      );
    if (halt === undefined) {
      if (direction === 'back') return signalled(Signal.Trap, 'replaylog:begin;');
      return told('the run has reached its step limit (--max-steps)', Signal.TimeLimit);
    }
    if (typeof halt === 'object' && 'watchpoint' in halt)
      return signalled(Signal.Trap, `${halt.watchpoint.kind}:${halt.watchpoint.address.toString(16)};`);
    return signalled(Signal.Trap, halt === 'breakpoint' ? 'swbreak:;' : '');
  }

  private async monitor(command: string): Promise<string> {
    const { controller, host } = this;
    const before = controller.session.directory.moment;
    try {
      const text = replyText(controller, await runCommand(controller, command || 'help'));
      if (text !== '') host.say(`${text}\n`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      host.say(`${error.message}\n`);
    }
    if (controller.session.directory.moment !== before)
      host.say(
        "note: GDB does not know that the machine has changed; type 'maintenance flush register-cache'\n",
      );
    return 'OK';
  }
}
