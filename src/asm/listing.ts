import { decode } from '../isa/decode.js';
import { disassemble } from '../isa/disassemble.js';
import type { InstructionSet } from '../isa/instruction-set.js';
import type { Decoded } from '../isa/instruction.js';
import { registerNumber } from '../isa/registers.js';
import type { CodeObject, Program, Section } from '../load/program.js';
import { hex } from '../text/numbers.js';
import { printable } from '../text/printable.js';

const COMMENT_COLUMN = 44;
const PART_CHARACTERS = 1 << 15;
const BYTES_A_ROW = 8;
const INDENT = ' '.repeat(8);

/** Lines up the operands. */
function tabulated(text: string): string {
  return text.replace(/^(\S+) /, (_, mnemonic: string) => `${mnemonic.padEnd(7)} `);
}

function row(text: string, comment: string): string {
  return `${(INDENT + tabulated(text)).padEnd(COMMENT_COLUMN - 1)} # ${comment}`;
}

/** An instruction a line. A word that holds two compressed instructions takes two lines. */
export function listWords(words: ArrayLike<number>, set: InstructionSet): string {
  const lines = Array.from(words, (word) => {
    const first = decode(word, set);
    if (first && (first.length === 4 || word >>> 16 === 0)) return disassemble(first);
    const second = first && (word >>> 16) % 4 !== 3 ? decode(word >>> 16, set) : undefined;
    return second ? `${disassemble(first!)}\n${disassemble(second)}` : `.word ${hex(word)}`;
  });
  return lines.map((line) => `${line}\n`).join('');
}

interface Item {
  readonly address: number;
  readonly size: number;
  readonly decoded?: Decoded;
}

function targetOf({ address, decoded }: Item): number | undefined {
  const jumps = decoded?.encoding.format.operands.some(({ kind }) => kind === 'target');
  return jumps ? address + decoded!.immediate : undefined;
}

function read({ bytes, address }: Section, at: number, size: number): number {
  let value = 0;
  for (let i = size - 1; i >= 0; i--) value = value * 256 + (bytes[at - address + i] ?? 0);
  return value;
}

class Listing {
  private readonly labels = new Map<number, string[]>();
  private readonly taken = new Set<string>();
  private readonly mentioned = new Map<number, string>();
  private readonly dataSizes: Map<number, number>;

  constructor(
    private readonly program: Program,
    private readonly set: InstructionSet,
    private readonly print: (line: string) => void,
  ) {
    const { symbols, references = [], codeObjects, staticObjects } = program;
    for (const { name, address } of symbols) if (!/^[@$]|^$/.test(name)) this.addLabel(address, name);
    for (const { site, space, target } of references) {
      if (space !== 'absolute')
        this.mentioned.set(site, (space === 'code' ? codeObjects : staticObjects)[target].name);
    }
    this.dataSizes = new Map(staticObjects.map(({ address, size }) => [address, size]));
  }

  list(): void {
    for (const section of this.program.sections) {
      const flags = section.kind === 'data' ? 'aw' : 'a';
      const name = section.name.replace(/[^\w.$]/g, '_') || '.unnamed';
      if (section !== this.program.sections[0]) this.print('');
      // Sections of code keep their order only if they become one.
      const code = name === '.text' ? name : `.text # ${name}`;
      this.print(INDENT + (section.kind === 'code' ? code : `.section ${name}, "${flags}"`));
      if (section.kind === 'code') this.listCode(section);
      else this.listBytes(section, section.address, section.address + section.size);
      this.listLabels(section.address + section.size, section);
    }
  }

  /** Any symbol's name becomes one that the assembler takes, and that no other label has. */
  private addLabel(address: number, wanted: string): void {
    const plain = wanted.replace(/[^\w.$]/g, '_').replace(/^(?=\d|\.$)/, '_');
    let name = registerNumber(plain) === undefined ? plain : `${plain}_`;
    if (this.taken.has(name)) name += `.${address.toString(16)}`;
    if (this.taken.has(name)) return;
    this.taken.add(name);
    this.labels.set(address, [...(this.labels.get(address) ?? []), name]);
  }

  /** At the end of a section, labels are left to the next one if that starts there. */
  private listLabels(address: number, ending?: Section): void {
    if (ending && this.program.sections.some((section) => section.address === address)) return;
    for (const name of this.labels.get(address) ?? []) this.print(`${name}:`);
  }

  private *itemsOf(section: Section): Iterable<Item> {
    const end = section.address + section.size;
    const starts = new Set(this.program.codeObjects.map(({ address }) => address));
    for (let address = section.address; address < end;) {
      const word = read(section, address, 4);
      const wanted = (word & 3) === 3 && (address % 4 === 0 || this.set.has('c')) ? 4 : 2;
      const dataSize = this.dataSizes.get(address);
      let size = Math.min(dataSize || address % 2 || wanted, end - address);
      if (size === 4 && !dataSize && (starts.has(address + 2) || this.dataSizes.has(address + 2))) size = 2;
      const decoded = dataSize ? undefined : decode(word, this.set);
      yield { address, size, decoded: decoded?.length === size ? decoded : undefined };
      address += size;
    }
  }

  /** The routines that a code object's table jumps to, if it is a table as the assembler makes them. */
  private publicRoutines(
    object: CodeObject,
    section: Section,
    startsItem: (address: number) => boolean,
  ): string[] | undefined {
    const routines = new Set<string>();
    for (let offset = 0; offset < object.publicSize; offset += 4) {
      const address = object.address + offset;
      const decoded =
        startsItem(address) && !this.dataSizes.get(address)
          ? decode(read(section, address, 4), this.set)
          : undefined;
      const item = { address, size: 4, decoded };
      const isJump = decoded?.length === 4 && decoded.instruction.mnemonic === 'jal' && decoded.rd === 0;
      const name = isJump
        ? this.labels.get(targetOf(item)!)?.find((it) => it.startsWith(`${object.name}.`))
        : undefined;
      if (name === undefined || routines.has(name) || !startsItem(targetOf(item)!)) return undefined;
      routines.add(name);
    }
    return [...routines].map((name) => name.slice(object.name.length + 1));
  }

  private listCode(section: Section): void {
    // Decoding twice is cheap, and keeping every instruction of a large program is not.
    const starts = new Uint8Array(section.size);
    const startsItem = (address: number): boolean => starts[address - section.address] === 1;
    const targets: number[] = [];
    for (const item of this.itemsOf(section)) {
      starts[item.address - section.address] = 1;
      const target = targetOf(item);
      if (target !== undefined && !this.labels.has(target)) targets.push(target);
    }
    for (const target of targets) {
      if (startsItem(target) && !this.labels.has(target)) this.addLabel(target, `.L${target.toString(16)}`);
    }
    const objects = this.program.codeObjects.filter(({ address }) => startsItem(address));
    const tables = objects.map((object) => this.publicRoutines(object, section, startsItem));
    const isDeclared = ({ publicSize, machineMode }: CodeObject, i: number): boolean =>
      i > 0 || publicSize > 0 || machineMode;
    const declares = tables.every(Boolean) && objects.every(({ name }) => /^[A-Za-z_][\w.]*$/.test(name));
    const nameOf = (address: number): string | undefined =>
      startsItem(address) ? this.labels.get(address)?.at(-1) : undefined;
    let next = 0;
    for (const item of this.itemsOf(section)) {
      const { address } = item;
      if (declares && address === objects[next]?.address) {
        const { name, machineMode } = objects[next];
        if (isDeclared(objects[next], next))
          this.print(['', `@${name}${machineMode ? '>' : ':'}`, ...tables[next]!, 'private'].join('\n'));
        next++;
      }
      // The assembler makes the table, and the gap between code objects, again.
      const offset = declares && next > 0 ? address - objects[next - 1].address : undefined;
      if (offset !== undefined && offset < objects[next - 1].publicSize) continue;
      if (offset !== undefined && offset >= objects[next - 1].size && next < objects.length) continue;
      this.listItem(section, item, nameOf);
    }
  }

  private listItem(section: Section, item: Item, nameOf: (address: number) => string | undefined): void {
    const { address, size, decoded } = item;
    if (!decoded && (this.dataSizes.get(address) || size % 2 !== 0))
      return this.listBytes(section, address, address + size);
    const word = hex(read(section, address, size), 2 * size);
    const text = decoded
      ? disassemble(decoded, { address, nameOf })
      : `${size === 4 ? '.insn' : '.2byte'} ${word}`;
    const target = this.mentioned.get(address);
    this.listLabels(address);
    this.print(
      row(text, `${hex(address).slice(2)}  ${word.slice(2)}${target ? `  -> ${printable(target)}` : ''}`),
    );
  }

  private listBytes(section: Section, start: number, end: number): void {
    for (let address = start; address < end;) {
      this.listLabels(address);
      const runs = (at: number): boolean => at < end && (at === address || !this.labels.has(at));
      let size = 0;
      while (runs(address + size) && !section.bytes[address + size - section.address]) size++;
      const place = hex(address).slice(2);
      if (size >= BYTES_A_ROW) this.print(row(`.zero ${size}`, place));
      else {
        const bytes: number[] = [];
        for (size = 0; size < BYTES_A_ROW && runs(address + size); size++)
          bytes.push(read(section, address + size, 1));
        const shown = String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');
        this.print(row(`.byte ${bytes.map((byte) => hex(byte, 2)).join(', ')}`, `${place}  |${shown}|`));
      }
      address += size;
    }
  }
}

/** Writes a source, with labels, that assembles to the program's own bytes. */
export function writeListing(program: Program, set: InstructionSet, write: (text: string) => void): void {
  let part = '';
  new Listing(program, set, (line) => {
    part += `${line}\n`;
    if (part.length < PART_CHARACTERS) return;
    write(part);
    part = '';
  }).list();
  write(part);
}
