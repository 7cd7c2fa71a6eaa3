import { Chunk, type ChunkKind, type DeclaredCodeObject, type Origin } from './chunk.js';

/** The sections of the program that well-known names join. */
const FAMILIES: readonly (readonly [RegExp, string, ChunkKind])[] = [
  [/^\.(text|init|fini)(\.|$)/, '.text', 'code'],
  [/^\.(rodata|srodata|rdata)(\.|$)/, '.rodata', 'constant'],
  [/^\.s?data(\.|$)/, '.data', 'data'],
  [/^\.s?bss(\.|$)/, '.bss', 'data'],
  [/^\.t(data|bss)(\.|$)/, '.tdata', 'data'],
  [/^\.(debug|note|comment|eh_frame|riscv\.attributes)/, '', 'discarded'],
];

function classify(name: string, flags: string | undefined): readonly [string, ChunkKind] {
  if (flags?.includes('x')) return ['.text', 'code'];
  const family = FAMILIES.find(([pattern]) => pattern.test(name));
  if (family) return [family[1], family[2]];
  if (flags === undefined || flags.includes('w')) return [name, 'data'];
  return [name, flags.includes('a') ? 'constant' : 'discarded'];
}

/** The chunks of one source file, and which of them it is filling. */
export class Sections {
  current: Chunk;
  previous: Chunk;
  readonly stack: (readonly [Chunk, Chunk])[] = [];
  codeObject: DeclaredCodeObject | undefined;
  /** Sections of unknown name and no flags, which hold code if an instruction comes first. */
  readonly undecided = new Set<Chunk>();
  private readonly orders = new Map<string, number>();
  private readonly names = new Map<Chunk, string>();
  private readonly byName = new Map<string, Chunk>();

  constructor(private readonly all: Chunk[]) {
    this.current = this.previous = this.named('.text');
  }

  named(name: string, flags?: string, subsection = 0): Chunk {
    const key = `${subsection} ${name}`;
    const known = this.byName.get(key);
    if (known && (known.kind !== 'code' || known.codeObject === this.codeObject)) return known;
    const [section, kind] = known ? [known.section, known.kind] : classify(name, flags);
    const order = this.orders.get(name) ?? this.all.length;
    this.orders.set(name, order);
    const chunk = new Chunk(section, kind, order, subsection, this.codeObject);
    if (flags === undefined && !FAMILIES.some(([pattern]) => pattern.test(name))) this.undecided.add(chunk);
    this.byName.set(key, chunk);
    this.names.set(chunk, name);
    this.all.push(chunk);
    return chunk;
  }

  /** Goes on with a section at another address. */
  at(name: string, origin: Origin): Chunk {
    this.byName.delete(`0 ${name}`);
    return Object.assign(this.named(name), { origin });
  }

  /** What this file first put in the section of this very name. */
  first(name: string): Chunk | undefined {
    for (const [chunk, given] of this.names) if (given === name && chunk.kind !== 'discarded') return chunk;
    return undefined;
  }

  get currentName(): string {
    return this.names.get(this.current) ?? '.text';
  }

  /** Another part of the section that is being filled. */
  subsection(number: number): Chunk {
    return this.named(this.currentName, undefined, number);
  }

  enter(chunk: Chunk): void {
    this.previous = this.current;
    this.current = chunk;
  }
}
