import { type Operand, withOperand } from '../../isa/operand.js';
import type { Section } from '../../load/program.js';
import { type Chunk, type Fixup, type Output, addressOf } from '../chunk.js';
import { Evaluator, type Value } from '../expressions/evaluate.js';
import type { Expression } from '../expressions/expression.js';
import { type Mark, Mistake } from '../mistakes.js';
import { type Label, Trait } from '../symbols.js';
import type { Assembly } from '../unit.js';
import type { Group } from './layout.js';

export interface Mention {
  readonly site: number;
  readonly kind: 'lui' | 'auipc' | 'word';
  readonly label: Label | undefined;
  readonly from: Chunk;
  /** What an `auipc` spans. */
  readonly distance: number;
}

function copyChunk(chunk: Chunk, { bytes, address }: Section): void {
  const { pieces, pieceBytes } = chunk;
  const stored = Math.min(chunk.length, chunk.bytes.length);
  for (let i = 0, from = 0; from < stored; i++) {
    const until = Math.min(pieces[i]?.offset ?? stored, stored);
    const shift = chunk.address - address + pieceBytes[i];
    // Most runs between branches are short, and a view of one costs more than copying it.
    if (until - from > 64) bytes.set(chunk.bytes.subarray(from, until), from + shift);
    else for (let at = from; at < until; at++) bytes[at + shift] = chunk.bytes[at];
    from = until;
  }
}

function newSection(groups: readonly Group[], chunks: readonly Chunk[]): Section {
  const { name, kind, address } = groups.find(({ size }) => size > 0) ?? groups[0];
  const last = groups[groups.length - 1];
  const size = last.address + last.size - address;
  const isBlank =
    kind !== 'code' &&
    chunks.every(({ bytes, fixups, pieces }) => bytes.length + fixups.length + pieces.length === 0);
  return { name, kind: kind as Section['kind'], address, size, bytes: new Uint8Array(isBlank ? 0 : size) };
}

/** Writes the sections of a program that has been laid out. */
export class SectionWriter implements Output {
  readonly sections: Section[] = [];
  readonly mentions: Mention[] = [];
  readonly relativeEntries: { readonly mention: Mention; readonly target: number }[] = [];
  private distances: Map<number, number> | undefined;
  private readonly evaluator: Evaluator;
  private section!: Section;
  private chunk!: Chunk;

  constructor(
    private readonly assembly: Assembly,
    readonly threadBlock: number | undefined,
  ) {
    this.evaluator = new Evaluator(assembly.symbols, true);
  }

  write(groups: readonly Group[]): void {
    const code = groups.filter(({ kind }) => kind === 'code');
    const late: [Section, Fixup][] = [];
    for (const members of [code, ...groups.slice(code.length).map((group) => [group])]) {
      const chunks = members.flatMap((group) => group.chunks);
      const section = newSection(members, chunks);
      if (section.size > 0) this.sections.push(section);
      for (const chunk of chunks) {
        copyChunk(chunk, section);
        for (const piece of chunk.pieces) this.apply(section, piece);
        for (const fixup of chunk.fixups) {
          if (fixup.isLate) late.push([section, fixup]);
          else this.apply(section, fixup);
        }
      }
    }
    this.sections.sort((a, b) => a.address - b.address);
    // These depend on the others, so after a mistake they would only echo it.
    const isSound = this.assembly.mistakes.count === 0;
    if (isSound) for (const [section, fixup] of late) this.apply(section, fixup);
  }

  evaluate(expression: Expression): Value {
    return this.evaluator.evaluate(expression)!;
  }

  /** Evaluates outside any fixup, and reports a mistake at the given statement. */
  evaluateAt(expression: Expression, mark: Mark): Value | undefined {
    try {
      return this.evaluate(expression);
    } catch (error) {
      this.assembly.mistakes.add(error, mark);
      return undefined;
    }
  }

  put(address: number, width: number, value: number): void {
    const { bytes, address: start } = this.section;
    for (let i = 0; i < width; i++) bytes[address - start + i] = value >> (8 * i);
  }

  patch(address: number, field: Operand, value: number): void {
    const { bytes, address: start } = this.section;
    // After a compressed instruction come two other bytes, or none. They are put back as they are.
    let word = 0;
    for (let i = 0; i < 4; i++) word |= bytes[address - start + i] << (8 * i);
    this.put(address, 4, withOperand(word, field, value));
  }

  refer(site: number, kind: Mention['kind'], label: Label | undefined, distance = 0): void {
    label?.note(Trait.AddressTaken);
    this.mentions.push({ site, kind, label, from: this.chunk, distance });
  }

  distanceAt(site: number): number | undefined {
    if (!this.distances) {
      this.distances = new Map();
      for (const { site, kind, distance } of this.mentions)
        if (kind === 'auipc') this.distances.set(site, distance);
    }
    return this.distances.get(site);
  }

  noteDifference(site: number, { base, amount }: Value, subtracted: Value): void {
    if (base?.chunk.kind !== 'code' || subtracted.base?.chunk !== this.chunk || this.chunk.kind === 'code')
      return;
    const mention = { site, kind: 'word', label: base, from: this.chunk, distance: 0 } as const;
    this.relativeEntries.push({ mention, target: Number(amount) });
  }

  private apply(section: Section, fixup: Fixup): void {
    this.section = section;
    this.chunk = fixup.chunk;
    try {
      fixup.apply(addressOf(fixup), this);
    } catch (error) {
      const placed = error instanceof Mistake && new Mistake(error.message, error.at ?? fixup.at, error.hint);
      this.assembly.mistakes.add(placed || error, fixup.mark);
    }
  }
}
