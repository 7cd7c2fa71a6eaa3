// Answers the packets of GDB's remote protocol, on top of the headless debugger.
import type { Edit } from '../../core/schedule.js';
import { once } from '../../isa/define.js';
import { InputError } from '../../text/input-error.js';
import type { Controller } from '../controller.js';
import { replyText } from '../debugger.js';
import { runCommand } from '../prompt/commands.js';
import { LinkedAddresses, OwnAddresses, type Addresses } from './addresses.js';
import { GuestMemory } from './memory.js';
import { PACKET_BYTES, fromBinary, fromHex, textToHex, toBinary, toHex } from './packets.js';
import { gdbRegisters, targetDescription, type GdbRegister } from './registers.js';
import { Runner } from './runner.js';
import { OWN_ADDRESSES_MARK, symbolFile, type SymbolFile } from './symbol-file.js';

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
const FEATURES = `PacketSize=${PACKET_BYTES.toString(16)};QStartNoAckMode+;qXfer:features:read+;qXfer:exec-file:read+;swbreak+;hwbreak+;ReverseStep+;ReverseContinue+;vContSupported+`;
const LINKED_NOTE =
  "note: GDB reads the linker's file, so pointers to static data and frames are shown as they would be on a conventional machine";

const number = (digits: string): number => parseInt(digits, 16);
const wordsHex = (words: number[]): string => toHex(new Uint8Array(Int32Array.from(words).buffer));

function window(text: string, offset: string, length: string): string {
  const end = number(offset) + Math.min(number(length), PACKET_BYTES);
  return (end < text.length ? 'm' : 'l') + text.slice(number(offset), end);
}

export class Stub {
  ended = false;
  readonly runner: Runner;
  private addresses: Addresses;
  private readonly memory: GuestMemory;
  private readonly registers: readonly GdbRegister[];
  private readonly symbols: () => SymbolFile;
  private hasServed = false;

  // prettier-ignore
  private readonly requests: readonly Request[] = [
    ['?', '', () => this.runner.lastStop],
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
    ['Z', `([0-4]),${NUMBER},${NUMBER}`, (...fields) => this.runner.insert(fields.map(number))],
    ['z', `([0-4]),${NUMBER},${NUMBER}`, (...fields) => this.runner.remove(fields.map(number))],
    ['vCont?', '', () => 'vCont;c;C;s;S;r'],
    ['vCont;', `([cs]|[CS][\\da-f]{2}|r${NUMBER},${NUMBER})${THREAD}(?:;.*)?`, (action, ...range) => this.runner.resume(action, action[0] === 'r' ? range.map(number) : undefined)],
    ['c', '', () => this.runner.resume('c')],
    ['s', '', () => this.runner.resume('s')],
    ['C', '[\\da-f]{2}', () => this.runner.resume('C')],
    ['S', '[\\da-f]{2}', () => this.runner.resume('S')],
    ['bc', '', () => this.runner.move((travel) => travel.back(), 'back')],
    ['bs', '', () => this.runner.move((travel) => travel.stepBack(), 'back')],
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
    this.runner = new Runner(controller, () => this.addresses, host.say);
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
