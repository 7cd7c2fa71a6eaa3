import type { Section } from '../../load/program.js';
import { type Chunk, type Fixup, type Output, addressOf } from '../chunk.js';
import { Evaluator, type Value } from '../expressions/evaluate.js';
import type { Expression } from '../expressions/expression.js';
import { Mistake, type Statement } from '../mistakes.js';
import type { Label } from '../symbols.js';
import type { Assembly } from '../unit.js';
import type { Group } from './layout.js';

export interface Mention {
  readonly site: number;
  readonly kind: 'lui' | 'auipc' | 'word';
  readonly label: Label | undefined;
  readonly from: Chunk;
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
  const [{ name, kind, address }] = groups;
  const last = groups[groups.length - 1];
  const size = last.address + last.size - address;
  const isBlank = kind !== 'code' && chunks.every((chunk) => chunk.bytes.length + chunk.fixups.length === 0);
  return { name, kind: kind as Section['kind'], address, size, bytes: new Uint8Array(isBlank ? 0 : size) };
}

/** Writes the sections of a program that has been laid out. */
export class SectionWriter implements Output {
  readonly sections: Section[] = [];
  readonly mentions: Mention[] = [];
  readonly relativeEntries: { readonly mention: Mention; readonly target: number }[] = [];
  readonly distances = new Map<number, number>();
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
        for (const fixup of chunk.fixups) {
          if (fixup.late) late.push([section, fixup]);
          else this.apply(section, fixup);
        }
      }
    }
    // These depend on the others, so after a mistake they would only echo it.
    const isSound = this.assembly.mistakes.count === 0;
    if (isSound) for (const [section, fixup] of late) this.apply(section, fixup);
  }

  evaluate(expression: Expression): Value {
    return this.evaluator.evaluate(expression)!;
  }

  /** Evaluates outside any fixup, and reports a mistake at the given statement. */
  evaluateAt(expression: Expression, statement: Statement): Value | undefined {
    try {
      return this.evaluate(expression);
    } catch (error) {
      this.assembly.mistakes.add(error, statement);
      return undefined;
    }
  }

  put(address: number, width: number, value: number): void {
    const { bytes, address: start } = this.section;
    for (let i = 0; i < width; i++) bytes[address - start + i] = value >> (8 * i);
  }

  refer(site: number, kind: Mention['kind'], label: Label | undefined): void {
    if (label) label.isAddressTaken = true;
    this.mentions.push({ site, kind, label, from: this.chunk });
  }

  noteDifference(site: number, { base, amount }: Value, subtracted: Value): void {
    if (base?.chunk.kind !== 'code' || subtracted.base?.chunk !== this.chunk || this.chunk.kind === 'code')
      return;
    const mention = { site, kind: 'word', label: base, from: this.chunk } as const;
    this.relativeEntries.push({ mention, target: Number(amount) });
  }

  private apply(section: Section, fixup: Fixup): void {
    this.section = section;
    this.chunk = fixup.chunk;
    try {
      fixup.apply(addressOf(fixup), this);
    } catch (error) {
      const placed = error instanceof Mistake && new Mistake(error.message, error.at ?? fixup.at, error.hint);
      this.assembly.mistakes.add(placed || error, fixup.statement);
    }
  }
}
