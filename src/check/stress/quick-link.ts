// Turns generated lines into the program that the assembler would make of them, many times faster. It knows
// only the syntax that the generator writes, and remembers each line's word from one program to the next.
import { csrNumber } from '../../isa/csr-names.js';
import { encode, formsOf } from '../../isa/encode.js';
import { I_IMMEDIATE, U_IMMEDIATE, operandsOf } from '../../isa/format.js';
import { instructionSet } from '../../isa/instruction-set.js';
import { withOperand, type Operand, type OperandValues } from '../../isa/operand.js';
import { registerNumber } from '../../isa/registers.js';
import type { CodeObject, Program, Reference, Section, StaticObject } from '../../load/program.js';
import { alignUp } from '../../text/numbers.js';
import { readNotes, type Note } from './notes.js';

const TEXT_START = 0x10000;
const ALIGNMENT = 16;

type Line =
  | { readonly kind: 'label' | 'library' | 'context'; readonly name: string }
  | { readonly kind: 'section'; readonly constant: boolean }
  | { readonly kind: 'private' }
  | { readonly kind: 'bits'; readonly size: number; readonly word: number }
  | { readonly kind: 'jump'; readonly word: number; readonly name: string; readonly operand: Operand }
  | { readonly kind: 'address'; readonly words: readonly number[]; readonly name: string }
  | { readonly kind: 'pointer'; readonly name: string; readonly offset: number };

const PSEUDO_INSTRUCTIONS: Record<string, ((operands: string[]) => string[]) | undefined> = {
  li: ([rd, value]) => ['addi', rd, 'zero', value],
  mv: ([rd, rs]) => ['addi', rd, rs, '0'],
  beqz: ([rs, target]) => ['beq', rs, 'zero', target],
  nop: () => ['addi', 'zero', 'zero', '0'],
  ret: () => ['jalr', 'zero', '0', 'ra'],
};

function instruction([mnemonic, ...texts]: string[]): Line & { readonly word: number } {
  const valueOf = (operand: Operand, text: string): number | undefined => {
    if (operand.kind === 'register') return registerNumber(text);
    if (operand.spelling) return operand.spelling.value(text);
    if (operand.kind === 'csr') return csrNumber(text) ?? Number(text);
    return operand.kind === 'target' ? 0 : /^-?\d/.test(text) ? Number(text) : undefined;
  };
  for (const form of formsOf(mnemonic, instructionSet())) {
    const operands = operandsOf(form.arguments);
    if (
      operands.length !== texts.length ||
      operands.some((each, at) => valueOf(each, texts[at]) === undefined)
    )
      continue;
    const values: OperandValues = {};
    operands.forEach((operand, at) => operand.role && (values[operand.role] = valueOf(operand, texts[at])));
    const [word, operand] = [encode(form, values), operands.at(-1)];
    return operand?.kind === 'target'
      ? { kind: 'jump', word, operand, name: texts[texts.length - 1] }
      : { kind: 'bits', size: 4, word };
  }
  throw new Error(`the generator wrote '${mnemonic} ${texts.join(', ')}', which is no instruction`);
}

function parse(text: string): Line {
  if (text.endsWith(':')) return { kind: text[0] === '@' ? 'library' : 'label', name: text.slice(0, -1) };
  const [first, ...rest] = text.split(/[ ,()+]+/).filter(Boolean);
  switch (first) {
    case 'private':
      return { kind: first };
    case '.context':
      return { kind: 'context', name: rest[0] };
    case '.section':
    case '.data':
      return { kind: 'section', constant: first === '.section' };
    case '.zero':
      return { kind: 'bits', size: Number(rest[0]), word: 0 };
    case '.insn':
      return { kind: 'bits', size: (Number(rest[0]) & 3) === 3 ? 4 : 2, word: Number(rest[0]) };
    case '.word':
      if (/^-?\d/.test(rest[0])) return { kind: 'bits', size: 4, word: Number(rest[0]) };
      return { kind: 'pointer', name: rest[0], offset: Number(rest[1] ?? 0) };
    case 'la': {
      const pair = [instruction(['auipc', rest[0], '0']), instruction(['addi', rest[0], rest[0], '0'])];
      return { kind: 'address', words: pair.map(({ word }) => word), name: rest[1] };
    }
    default:
      return instruction(PSEUDO_INSTRUCTIONS[first]?.(rest) ?? [first, ...rest]);
  }
}

const MOST_REMEMBERED = 100_000;
const remembered = new Map<string, Line>();

function lineOf(text: string): Line {
  let line = remembered.get(text);
  if (line) return line;
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  remembered.set(text, (line = parse(text)));
  return line;
}

type Growing<T> = { -readonly [Key in keyof T]: T[Key] };
type Place = Pick<Reference, 'space' | 'target'> & { readonly address: number };

class Linker {
  private address = TEXT_START;
  private readonly sections: Growing<Omit<Section, 'bytes'>>[] = [];
  private readonly codeObjects: Growing<CodeObject>[] = [];
  private readonly staticObjects: Growing<StaticObject>[] = [];
  private readonly references: Reference[] = [];
  private readonly notes: Note[] = [];
  /** Instructions in which gp stands for a label. */
  private readonly relaxed: Note[] = [];
  private readonly labels = new Map<string, Place>();
  private readonly placed: { readonly line: Line; readonly address: number; readonly code: number }[] = [];
  private listsPublicRoutines = false;

  constructor(texts: readonly string[]) {
    this.beginSection('.text', 'code');
    this.beginCode('program');
    for (const whole of texts) {
      const [text, note] = whole.includes('#') ? whole.split(/ ?# /) : [whole];
      if (note?.startsWith('gp ')) this.relaxed.push({ address: this.address, text: note.slice(3) });
      else if (note) this.notes.push({ address: this.address, text: note });
      if (!text) continue;
      const isPublic = this.listsPublicRoutines && text !== 'private';
      this.place(lineOf(isPublic ? `jal zero, ${text}` : text));
    }
  }

  link(): Program {
    const { codeObjects, staticObjects, references } = this;
    const bytes = new Uint8Array(this.address - TEXT_START);
    const view = new DataView(bytes.buffer);
    for (const { line, address, code } of this.placed) this.write(view, line, address, code);
    for (const { address: site, text } of this.relaxed) {
      const { address, space, target } = this.labels.get(text) ?? {
        address: Number(text),
        space: 'absolute',
        target: 0,
      };
      references.push({ site, kind: 'upper', space, target, relaxedBase: address });
    }
    const symbols = ['tohost', 'fromhost'].flatMap((name) => {
      const address = this.labels.get(name)?.address;
      return address === undefined ? [] : [{ name, address, size: 0, kind: 'data' as const }];
    });
    const sections = this.sections.map(({ name, kind, address, size }) => {
      return {
        name,
        kind,
        address,
        size,
        bytes: bytes.subarray(address - TEXT_START, address - TEXT_START + size),
      };
    });
    const lines = { addresses: [], files: [], lines: [] };
    return {
      entry: TEXT_START,
      sections,
      codeObjects,
      staticObjects,
      references,
      symbols,
      files: [],
      lines,
      ...readNotes(this.notes, (label) => this.labels.get(label)!.address),
    };
  }

  private beginSection(name: string, kind: Section['kind']): void {
    const gap = this.sections.at(-1)?.kind === 'code' ? 1 : 0;
    this.address = alignUp(this.address + gap, ALIGNMENT);
    this.sections.push({ name, kind, address: this.address, size: 0 });
  }

  private beginCode(name: string): void {
    this.codeObjects.push({ name, address: this.address, size: 0, publicSize: 0, machineMode: false });
  }

  private place(line: Line): void {
    const { codeObjects, staticObjects } = this;
    const section = this.sections[this.sections.length - 1];
    const code = codeObjects.length - 1;
    const inCode = section.kind === 'code';
    if (line.kind === 'section') {
      this.beginSection(line.constant ? '.rodata' : '.data', line.constant ? 'constant' : 'data');
    } else if (line.kind === 'library') {
      this.address = alignUp(this.address + ALIGNMENT, ALIGNMENT);
      this.beginCode(line.name.slice(1));
      this.labels.set(line.name, { address: this.address, space: 'code', target: code + 1 });
      this.listsPublicRoutines = true;
    } else if (line.kind === 'private') {
      codeObjects[code].publicSize = codeObjects[code].size;
      this.listsPublicRoutines = false;
    } else if (line.kind === 'label') {
      const { address } = this;
      this.labels.set(line.name, {
        address,
        space: inCode ? 'code' : 'static',
        target: inCode ? code : staticObjects.length,
      });
      if (!inCode)
        staticObjects.push({ name: line.name, address, size: 0, constant: section.kind === 'constant' });
    } else {
      const size =
        line.kind === 'bits' ? line.size : line.kind === 'context' ? 0 : line.kind === 'address' ? 8 : 4;
      this.placed.push({ line, address: this.address, code });
      this.address += size;
      section.size = this.address - section.address;
      (inCode ? codeObjects[code] : staticObjects[staticObjects.length - 1]).size += size;
    }
  }

  private write(view: DataView, line: Line, site: number, code: number): void {
    const at = site - TEXT_START;
    if (line.kind === 'bits')
      return line.size === 2 ? view.setInt16(at, line.word, true) : view.setInt32(at, line.word, true);
    if (!('name' in line)) return;
    const { address, space, target } = this.labels.get(line.name)!;
    switch (line.kind) {
      case 'jump':
        return view.setInt32(at, withOperand(line.word, line.operand, address - site), true);
      case 'pointer':
        this.references.push({ site, kind: 'word', space, target });
        return view.setInt32(at, address + line.offset, true);
      case 'address':
        if (space !== 'code' || target !== code) this.references.push({ site, kind: 'upper', space, target });
        view.setInt32(at, withOperand(line.words[0], U_IMMEDIATE, (address - site + 0x800) >> 12), true);
        return view.setInt32(at + 4, withOperand(line.words[1], I_IMMEDIATE, address - site), true);
      default:
        this.codeObjects[code].context = target;
    }
  }
}

export function quickLink(lines: readonly string[]): Program {
  return new Linker(lines).link();
}
