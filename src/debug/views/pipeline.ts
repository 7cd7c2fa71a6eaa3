// The pipeline diagram: instructions down, cycles across.
import { disassemble } from '../../isa/disassemble.js';
import type { Machine } from '../../run/machine.js';
import { grouped } from '../../text/numbers.js';
import { CAUSE_NAMES, Cause, isSafetyCause } from '../../timing/causes.js';
import type { DiagramRow } from '../../timing/diagram.js';
import type { TimingModel } from '../../timing/model.js';
import { span, type Line, type Span, type Style } from './text.js';

const CELL = 3;
/** So many cycles in which nothing moves, or more, share one column. */
const FOLDED_CYCLES = 3;
const TEXT_COLUMNS = { least: 12, most: 26 };
const NOTE_COLUMNS = { least: 17, most: 44 };
const ROWS_IN_BLOCK = 16;
const CACHE_LETTERS = ['I', 'D', 'A'];

/** Where the name of a cause would say less than this. */
const NOTES: Partial<Record<Cause, string>> = {
  [Cause.Branches]: 'flushed',
  [Cause.LongOperations]: 'long operation',
  [Cause.InstructionCache]: 'fetch miss',
  [Cause.DataCache]: 'data miss',
  [Cause.AttributeCache]: 'attribute miss',
  [Cause.PartialStores]: 'partial store',
  [Cause.KeyChecks]: 'key check',
  [Cause.Headers]: 'header',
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

/** Two letters for each, or its number if two would be alike. */
function stageLabels(stages: readonly string[]): string[] {
  const short = stages.map((name) => name.slice(0, 2).toUpperCase());
  return short.map((label, stage) =>
    short.indexOf(label) === short.lastIndexOf(label) ? label : `${label[0]}${(stage + 1).toString(36)}`,
  );
}

const ownStyle = ({ costs }: DiagramRow): Style =>
  [...costs.keys()].some(isSafetyCause) ? 'frame' : 'warning';

function cell(row: DiagramRow, { cycle, cycles }: Column, labels: readonly string[]): Span {
  const stage = row.entered.findLastIndex((entered) => entered <= cycle);
  if (stage < 0 || stage === labels.length) return span(' '.repeat(CELL));
  if (row.entered[stage] === cycle) return span(labels[stage].padEnd(CELL), 'accent');
  const stalls = (at: number): boolean =>
    !row.entered.includes(at) && row.stalled.some(([first, end]) => at >= first && at < end);
  if (!stalls(cycle)) return span('·  ', 'faint');
  return span(stalls(cycle + cycles) ? '▓▓▓' : '▓▓ ', ownStyle(row));
}

function notes({ costs }: DiagramRow): Span[] {
  return [...costs].map(([cause, cycles], index) =>
    span(
      `${index > 0 ? ', ' : ''}${grouped(cycles)} ${NOTES[cause] ?? CAUSE_NAMES[cause].replace('-', ' ')}`,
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
  /** How many cycles' columns there is room for. */
  private readonly room: number;

  constructor(
    private readonly machine: Machine,
    { core, pipeline }: TimingModel,
    private readonly rows: readonly DiagramRow[],
    width: number,
  ) {
    this.labels = stageLabels(core.pipeline.stages);
    const caches = pipeline.caches.slice(0, machine.objectHart ? 3 : 2);
    this.ports = caches.flatMap(({ perfect }, port) => (perfect ? [] : [port]));
    this.numberWidth = grouped(rows.at(-1)?.number ?? 0).length;
    this.textWidth = within(Math.round(width / 5), TEXT_COLUMNS);
    const noteWidth = within(Math.round(width / 5), NOTE_COLUMNS);
    const taken = this.numberWidth + this.textWidth + 2 * this.ports.length + noteWidth + 4;
    this.room = Math.floor((width - taken) / CELL);
  }

  /** As many of the last instructions as fit, under a heading. */
  latest(height: number): Line[] {
    const { rows } = this;
    let count = Math.min(Math.max(1, height - 1), rows.length);
    while (count > 1 && !this.fits(rows.slice(-count))) count--;
    return this.block(rows.slice(-count), this.room);
  }

  /** All of them, in blocks that each start again at the left. */
  whole(): Line[] {
    const lines: Line[] = [];
    for (let [first, count] = [0, 0]; first < this.rows.length; first += count) {
      count = Math.min(ROWS_IN_BLOCK, this.rows.length - first);
      while (count > 1 && !this.fits(this.rows.slice(first, first + count))) count--;
      lines.push(...this.block(this.rows.slice(first, first + count)), []);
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

  private block(rows: readonly DiagramRow[], leastColumns = 0): Line[] {
    const { numberWidth, textWidth, ports } = this;
    const columns = columnsOf(rows);
    if (columns.length === 0) return [];
    const gap = span(' '.repeat(CELL * Math.max(0, leastColumns - columns.length) + 1));
    const numbers = columns.map(({ cycle, cycles }) =>
      (cycles > 1 ? '»' : String(cycle % 100).padStart(cycle < 100 ? 1 : 2, '0')).padEnd(CELL),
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
      span(`${cut(this.textOf(row), textWidth)} `),
      ...columns.map((column) => cell(row, column, this.labels)),
      gap,
      ...ports.map((port) => cacheMark(row, port)),
      span(' '),
      ...notes(row),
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
