// Exact counts, not samples: it hears of every instruction.
import { ObjectHart } from '../../core/object/hart.js';
import type { Decoded } from '../../isa/instruction.js';
import type { Observer } from '../../objects/events.js';
import { counted, grouped, hex } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import type { Machine } from '../machine.js';

interface Count {
  readonly name: string;
  readonly instructions: number;
}

interface Allocations {
  objects: number;
  bytes: number;
  boxedPrimitives: number;
  boxedPointers: number;
}

/** Each list has its largest first. */
export interface Profile {
  readonly routines: readonly Count[];
  readonly mnemonics: readonly Count[];
  readonly lines: readonly (Allocations & { readonly place: string; readonly routine?: string })[];
}

interface Site {
  readonly address: number;
  readonly word?: number;
  readonly mnemonic: string;
  count: number;
}

const allocationsIn = (line: Allocations): number => line.objects + line.boxedPrimitives + line.boxedPointers;

export class Profiler implements Observer {
  /** Code that rewrites itself has several at one address. */
  private readonly sites: Site[] = [];
  private readonly latest = new Map<number, Site>();
  private readonly lines = new Map<string, Allocations & { place: string; routine?: string }>();
  private allocates = false;
  private totals = { objects: 0, bytes: 0, primitiveBoxes: 0, pointerBoxes: 0 };

  constructor(private readonly machine: Machine) {
    this.totals = machine.objectHart?.space.heap.totals ?? this.totals;
  }

  allocated(): void {
    this.allocates = true;
  }

  boxed(action: string): void {
    this.allocates ||= action === 'make';
  }

  retired(pc: number, decoded: Decoded | undefined): void {
    let site = this.latest.get(pc);
    if (!site || site.word !== decoded?.word) {
      const mnemonic = decoded?.instruction.mnemonic ?? '(illegal)';
      site = { address: pc >>> 0, word: decoded?.word, mnemonic, count: 0 };
      this.sites.push(site);
      this.latest.set(pc, site);
    }
    site.count++;
    if (this.allocates) this.chargeAllocations(site, this.machine.objectHart!);
  }

  private chargeAllocations(site: Site, hart: ObjectHart): void {
    const { machine, totals: before } = this;
    const now = hart.space.heap.totals;
    this.allocates = false;
    // What malloc or memcpy makes is charged to the line that called it.
    const { address, file, line, routine } = machine.place(
      machine.sourceMap.isLibraryCode(site.address) ? hart.userAddress() : site.address,
    );
    const place = file === undefined ? (routine ?? hex(address)) : `${file}:${line}`;
    const row = this.lines.get(place) ?? {
      place,
      routine,
      objects: 0,
      bytes: 0,
      boxedPrimitives: 0,
      boxedPointers: 0,
    };
    this.lines.set(place, row);
    row.objects += now.objects - before.objects;
    row.bytes += now.bytes - before.bytes;
    row.boxedPrimitives += now.primitiveBoxes - before.primitiveBoxes;
    row.boxedPointers += now.pointerBoxes - before.pointerBoxes;
    this.totals = now;
  }

  profile(): Profile {
    return {
      routines: this.countsBy(({ address }) => this.machine.sourceMap.routineAt(address) ?? '(unnamed)'),
      mnemonics: this.countsBy(({ mnemonic }) => mnemonic),
      lines: [...this.lines.values()].sort((a, b) => allocationsIn(b) - allocationsIn(a)),
    };
  }

  private countsBy(nameOf: (site: Site) => string): Count[] {
    const counts = new Map<string, number>();
    for (const site of this.sites) {
      if (site.count > 0) counts.set(nameOf(site), (counts.get(nameOf(site)) ?? 0) + site.count);
    }
    return Array.from(counts, ([name, instructions]) => ({ name, instructions })).sort(
      (a, b) => b.instructions - a.instructions,
    );
  }
}

const LONGEST_TABLE = 40;

/** Numbers to the right, then a name. */
function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  const shown = [heading, ...rows.slice(0, LONGEST_TABLE)];
  const widths = heading.map((_, column) => Math.max(...shown.map((row) => row[column].length)));
  const lines = shown.map((row) =>
    printable(
      row.map((cell, column) => (column < row.length - 1 ? cell.padStart(widths[column]) : cell)).join('  '),
    ),
  );
  if (rows.length > LONGEST_TABLE)
    lines.push(`… ${counted(rows.length - LONGEST_TABLE, 'more row')}, which --report lists`);
  return lines.join('\n');
}

export function formatProfile({ routines, mnemonics, lines }: Profile): string {
  const total = routines.reduce((sum, { instructions }) => sum + instructions, 0);
  const shares = (counts: readonly Count[]): string[][] =>
    counts.map(({ name, instructions }) => [
      grouped(instructions),
      `${((100 * instructions) / total).toFixed(1)}%`,
      name,
    ]);
  const allocations = lines.map(({ objects, bytes, boxedPrimitives, boxedPointers, place, routine }) => [
    ...[objects, bytes, boxedPrimitives, boxedPointers].map(grouped),
    routine && routine !== place ? `${place} in ${routine}` : place,
  ]);
  return [
    table(['instructions', 'share', 'routine'], shares(routines)),
    table(['instructions', 'share', 'mnemonic'], shares(mnemonics)),
    ...(lines.length > 0
      ? [table(['objects', 'bytes', 'boxed primitives', 'boxed pointers', 'line'], allocations)]
      : []),
  ].join('\n\n');
}
