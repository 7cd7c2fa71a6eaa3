// The pipeline diagram: instructions down, cycles across.
import { disassemble } from '../../isa/disassemble.js';
import type { Machine } from '../../run/machine.js';
import { grouped } from '../../text/numbers.js';
import { CAUSE_NAMES, Cause, isSafetyCause } from '../../timing/causes.js';
import type { DiagramRow } from '../../timing/diagram.js';
import type { TimingModel } from '../../timing/model.js';
import { span, type Line, type Span, type Style } from './text.js';

/** Below this width a stage gets one letter, and not two. */
const ROOMY = 100;
/** So many cycles in which nothing moves, or more, share one column. */
const FOLDED_CYCLES = 3;
const TEXT_COLUMNS = { least: 16, most: 26 };
const NOTE_COLUMNS = { least: 17, most: 44 };
const ROWS_IN_BLOCK = 16;
const CACHE_LETTERS = ['I', 'D', 'A'];

/** What a row calls each cause, where there is room and where there is little. */
const NOTES: Partial<Record<Cause, readonly [string, string]>> = {
  [Cause.LoadUse]: ['load use', 'load'],
  [Cause.Branches]: ['flushed', 'flushed'],
  [Cause.LongOperations]: ['long operation', 'long'],
  [Cause.InstructionCache]: ['fetch miss', 'I miss'],
  [Cause.DataCache]: ['data miss', 'D miss'],
  [Cause.AttributeFetch]: ['attribute fetch', 'attribute'],
  [Cause.BoxOpening]: ['box opening', 'box'],
  [Cause.BoxMaking]: ['box making', 'boxing'],
  [Cause.PartialStores]: ['partial store', 'merge'],
  [Cause.KeyChecks]: ['key check', 'key'],
  [Cause.Headers]: ['header', 'header'],
  [Cause.AttributeCache]: ['attribute miss', 'A miss'],
};

interface Column {
  readonly cycle: number;
  readonly cycles: number;
}

function columnsOf(rows: readonly DiagramRow[]): Column[] {
  const marks = rows.flatMap(({ entered, stalled }) => [
    ...entered.slice(0, -1).flatMap((cycle) => [cycle, cycle + 1]),
    entered[entered.length - 1],
    ...stalled.flat(),
  ]);
  const changes = [...new Set(marks)].sort((a, b) => a - b);
  return changes.slice(0, -1).flatMap((cycle, index) => {
    const cycles = changes[index + 1] - cycle;
    if (cycles >= FOLDED_CYCLES) return [{ cycle, cycles }];
    return Array.from({ length: cycles }, (_, offset) => ({ cycle: cycle + offset, cycles: 1 }));
  });
}

/** The first of their spellings in which no two stages are alike. IF and ID become F and D. */
function stageLabels(stages: readonly string[], letters: number): string[] {
  const names = stages.map((name) => name.toUpperCase());
  const starts = names.map((name) => name.slice(0, letters));
  const isShared = (label: string, all: readonly string[]): boolean =>
    all.indexOf(label) !== all.lastIndexOf(label);
  const labels = starts.map((start, stage) =>
    isShared(start, starts) ? names[stage].slice(-letters) : start,
  );
  return labels.some((label) => isShared(label, labels))
    ? names.map((_, stage) => (stage + 1).toString(36))
    : labels;
}

const ownStyle = ({ costs }: DiagramRow): Style =>
  [...costs.keys()].some(isSafetyCause) ? 'frame' : 'warning';

function cell(row: DiagramRow, { cycle, cycles }: Column, labels: readonly string[], width: number): Span {
  const stage = row.entered.findLastIndex((entered) => entered <= cycle);
  if (stage < 0 || stage === labels.length) return span(' '.repeat(width));
  if (row.entered[stage] === cycle) return span(labels[stage].padEnd(width), 'accent');
  const stalls = (at: number): boolean =>
    !row.entered.includes(at) && row.stalled.some(([first, end]) => at >= first && at < end);
  if (!stalls(cycle)) return span('·'.padEnd(width), 'faint');
  return span('▓'.repeat(stalls(cycle + cycles) ? width : width - 1).padEnd(width), ownStyle(row));
}

function notes({ costs }: DiagramRow, short: boolean): Span[] {
  return [...costs].map(([cause, cycles], index) =>
    span(
      `${index > 0 ? ', ' : ''}${grouped(cycles)} ${NOTES[cause]?.[Number(short)] ?? CAUSE_NAMES[cause]}`,
      isSafetyCause(cause) ? 'frame' : 'warning',
    ),
  );
}

function cacheMark({ passage: { used, missed } }: DiagramRow, port: number): Span {
  if (missed & (1 << port)) return span('✖ ', 'alarm');
  return used & (1 << port) ? span('● ', 'good') : span('  ');
}

const cut = (text: string, width: number): string =>
  text.length > width ? `${text.slice(0, width - 1)}…` : text.padEnd(width);

const within = (value: number, { least, most }: { least: number; most: number }): number =>
  Math.max(least, Math.min(most, value));

export class PipelinePicture {
  private readonly labels: readonly string[];
  private readonly ports: readonly number[];
  private readonly numberWidth: number;
  private readonly textWidth: number;
  private readonly cellWidth: number;
  /** How many cycles' columns there is room for. */
  private readonly room: number;

  constructor(
    private readonly machine: Machine,
    { core, pipeline }: TimingModel,
    private readonly rows: readonly DiagramRow[],
    width: number,
  ) {
    this.cellWidth = width < ROOMY ? 2 : 3;
    this.labels = stageLabels(core.pipeline.stages, this.cellWidth - 1);
    const caches = pipeline.caches.slice(0, machine.objectHart ? 3 : 2);
    this.ports = caches.flatMap(({ perfect }, port) => (perfect ? [] : [port]));
    this.numberWidth = grouped(rows.at(-1)?.number ?? 0).length;
    this.textWidth = within(Math.round(width / 6), TEXT_COLUMNS);
    const noteWidth = within(Math.round(width / 4), NOTE_COLUMNS);
    const taken = this.numberWidth + this.textWidth + 2 * this.ports.length + noteWidth + 4;
    this.room = Math.max(1, Math.floor((width - taken) / this.cellWidth));
  }

  /** The last instructions under a heading, with as many of the last cycles as fit. */
  latest(height: number): Line[] {
    const rows = this.rows.slice(-Math.max(1, height - 1));
    return this.block(rows, columnsOf(rows).slice(-this.room), this.room);
  }

  /** All of them, in blocks that each start again at the left. */
  whole(): Line[] {
    const lines: Line[] = [];
    for (let [first, count] = [0, 0]; first < this.rows.length; first += count) {
      count = Math.min(ROWS_IN_BLOCK, this.rows.length - first);
      while (count > 1 && !this.fits(this.rows.slice(first, first + count))) count--;
      const rows = this.rows.slice(first, first + count);
      lines.push(...this.block(rows, columnsOf(rows)), []);
    }
    return [...lines, this.legend()];
  }

  private legend(): Line {
    const caches = [span('   '), span('●', 'good'), span(' hit  '), span('✖', 'alarm'), span(' miss')];
    const names = ['instruction', 'data', 'attribute'];
    const which = span(` in the ${this.ports.map((port) => names[port]).join(', ')} cache`);
    return [
      span('▓▓', 'warning'),
      span(' stalls  '),
      span('·', 'faint'),
      span(' is held up  '),
      span('»', 'faint'),
      span(' several cycles'),
      ...(this.ports.length > 0 ? [...caches, which] : []),
    ];
  }

  private fits(rows: readonly DiagramRow[]): boolean {
    return columnsOf(rows).length <= this.room;
  }

  private block(rows: readonly DiagramRow[], columns: readonly Column[], leastColumns = 0): Line[] {
    const { numberWidth, textWidth, cellWidth, ports } = this;
    const gap = span(' '.repeat(cellWidth * Math.max(0, leastColumns - columns.length) + 1));
    const numbers = columns.map(({ cycle, cycles }) =>
      (cycles > 1 ? '»' : String(cycle).slice(1 - cellWidth)).padEnd(cellWidth),
    );
    const heading = [
      span(
        `${`cycle ${grouped(columns[0].cycle)}`.padStart(numberWidth + textWidth)}  ${numbers.join('')}`,
        'faint',
      ),
      gap,
      span(`${ports.map((port) => `${CACHE_LETTERS[port]} `).join('')} stalls`, 'faint'),
    ];
    const lines = rows.map((row) => [
      span(`${grouped(row.number).padStart(numberWidth)} `, 'faint'),
      span(cut(this.textOf(row), textWidth)),
      span(row.entered[0] < columns[0].cycle ? '«' : ' ', 'faint'),
      ...columns.map((column) => cell(row, column, this.labels, cellWidth)),
      gap,
      ...ports.map((port) => cacheMark(row, port)),
      span(' '),
      ...notes(row, cellWidth < 3),
    ]);
    return [heading, ...lines];
  }

  private textOf({ passage: { site } }: DiagramRow): string {
    if (!site.decoded) return '(illegal)';
    const nameOf = (address: number): string | undefined => this.machine.sourceMap.labelAt(address);
    return disassemble(site.decoded, { address: site.address >>> 0, nameOf, friendly: true }).replace(
      /\s+/,
      ' ',
    );
  }
}
