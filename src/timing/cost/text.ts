// A cost as text for a terminal, and several as a table or CSV.
import { grouped } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import { CAUSE_NAMES, SAFETY_CAUSES, type CauseName } from '../causes.js';
import { percent } from '../summary.js';
import { baseline, leadingCause, type Cost, type Payer, type Side, type VariedCost } from './comparison.js';

const BAR_CELLS = 28;
const SHOWN_PLACES = 5;
const LONGEST_NAME = 40;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

type Row = readonly string[];

/** `sides` has an l or an r for each column. */
function table(rows: readonly Row[], sides: string): string[] {
  const widths = Array.from(sides, (_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const padded = (text: string, column: number): string =>
    sides[column] === 'l' ? text.padEnd(widths[column]) : text.padStart(widths[column]);
  return rows.map((row) => row.map(padded).join('  ').trimEnd());
}

const signed = (count: number): string =>
  `${count > 0 ? '+' : count < 0 ? '-' : ''}${grouped(Math.abs(count))}`;

export const signedPercent = (part: number, whole: number): string =>
  `${part > 0 ? '+' : ''}${percent(part, whole)}`;

export const spaced = (name: string): string => name.replaceAll('-', ' ');

/** A saving is drawn hollow. */
function bar(cycles: number, largest: number): string {
  const eighths = Math.max(
    cycles === 0 ? 0 : 1,
    Math.round((8 * BAR_CELLS * Math.abs(cycles)) / (largest || 1)),
  );
  return cycles < 0 ? '░'.repeat(Math.ceil(eighths / 8)) : '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function sideBySide({ flat, objects }: Cost): string[] {
  const row = (label: string, of: (side: Side) => number): Row =>
    flat
      ? [
          label,
          grouped(of(flat)),
          grouped(of(objects)),
          of(flat) > 0 ? signedPercent(of(objects) - of(flat), of(flat)) : '',
        ]
      : [label, grouped(of(objects))];
  const caches = Object.keys(objects.caches).map((name) =>
    row(name.replace('-cache', ' misses'), (side) => side.caches[name]?.misses ?? 0),
  );
  return table(
    [
      flat ? ['', 'flat', 'objects'] : ['', 'objects'],
      row('cycles', (side) => side.cycles),
      row('instructions', (side) => side.instructions),
      ...caches,
      row('peak heap, bytes', (side) => side.peakHeap),
      row('peak stack, bytes', (side) => side.peakStack),
    ],
    'lrrr',
  );
}

function causeBars(cost: Cost): string[] {
  const cyclesOf = (name: CauseName): number => cost.causes[name] ?? 0;
  const largest = Math.max(...CAUSE_NAMES.map((name) => Math.abs(cyclesOf(name))));
  const figures = (cycles: number): Row => [signed(cycles), signedPercent(cycles, baseline(cost))];
  const group = (title: string, names: readonly CauseName[]): Row[] => {
    const paid = names.filter(cyclesOf).sort((a, b) => cyclesOf(b) - cyclesOf(a));
    const sum = paid.reduce((cycles, name) => cycles + cyclesOf(name), 0);
    const rows = paid.map((name) => [
      `  ${spaced(name)}`,
      ...figures(cyclesOf(name)),
      bar(cyclesOf(name), largest),
    ]);
    return rows.length > 0 || names === SAFETY_CAUSES ? [[title, ...figures(sum)], ...rows] : [];
  };
  const others = CAUSE_NAMES.filter((name) => name !== 'malloc' && !SAFETY_CAUSES.includes(name));
  return table(
    [
      ['Cause', 'cycles', cost.flat ? 'of flat' : 'of the rest'],
      ...group('safety', SAFETY_CAUSES),
      ...group('another allocator', ['malloc']),
      ...group('other code and layout', others),
    ],
    'lrrl',
  );
}

function payerLines(title: string, payers: readonly Payer[]): string[] {
  if (payers.length === 0) return [];
  const short = (name: string): string =>
    name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name;
  const rows = payers
    .slice(0, SHOWN_PLACES)
    .map(({ name, cycles, extra, cause }) => [
      `  ${short(printable(name))}`,
      grouped(cycles),
      signed(extra),
      spaced(cause),
    ]);
  return table([[title, 'cycles', 'extra', 'most of it'], ...rows], 'lrrl');
}

function memoryLines({ memory }: Cost): string[] {
  const row = (name: 'headers' | 'padding' | 'boxes'): Row => [
    `  ${name}`,
    grouped(memory[name]),
    memory.contents > 0 ? signedPercent(memory[name], memory.contents) : '',
  ];
  return table(
    [
      ['Memory', 'bytes'],
      ['  contents of all objects', grouped(memory.contents)],
      ...(['headers', 'padding', 'boxes'] as const).map(row),
      ['  frame headers, at most', grouped(memory.frames)],
    ],
    'lrr',
  );
}

export function costText(program: string, cost: Cost): string {
  const parts = [
    [printable(`${program}, on ${cost.core}`)],
    sideBySide(cost),
    causeBars(cost),
    payerLines('Routines that pay most', cost.routines),
    payerLines('Lines that pay most', cost.lines),
    memoryLines(cost),
  ];
  return parts.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n');
}

/** How a run ended, if not by an exit. */
export function stopOf({ flat, objects }: Cost): string | undefined {
  const stopped = [objects, flat].find((side) => side && side.status !== 'exited');
  return stopped && (stopped.fault ?? 'step limit');
}

export function variedText(program: string, costs: readonly VariedCost[]): string {
  const names = Object.keys(costs[0].settings);
  const share = (cost: Cost): number => (stopOf(cost) ? 0 : cost.objects.cycles / baseline(cost) - 1);
  const largest = Math.max(...costs.map((cost) => Math.abs(share(cost))));
  const rows = costs.map((cost) => {
    const cause = leadingCause(cost);
    const figures = [
      cost.flat ? grouped(cost.flat.cycles) : '-',
      grouped(cost.objects.cycles),
      signedPercent(share(cost), 1),
      cause ? `${spaced(cause)} ${signedPercent(cost.causes[cause] ?? 0, baseline(cost))}` : '',
      bar(share(cost), 2 * largest),
    ];
    const stop = stopOf(cost);
    return [
      ...Object.values(cost.settings).map(printable),
      ...(stop ? ['-', '-', '-', `stopped: ${stop}`] : figures),
    ];
  });
  const title = printable(names.includes('timing') ? program : `${program}, on ${costs[0].core}`);
  const heading = [...names, 'flat', 'objects', 'overhead', 'leading cause'];
  return [title, '', ...table([heading, ...rows], `${'l'.repeat(names.length)}rrrll`)].join('\n');
}

/** A spreadsheet would take text that starts like a formula for one. */
function csvField(value: string | number | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = printable(value).replace(/^[=+\-@]/, "'$&");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function costCsv(costs: readonly VariedCost[]): string {
  const rows = costs.map((cost) => ({
    ...cost.settings,
    status: stopOf(cost) ?? 'exited',
    'flat-cycles': cost.flat?.cycles,
    'objects-cycles': cost.objects.cycles,
    overhead: cost.overhead === undefined ? undefined : Number(cost.overhead.toFixed(6)),
    ...Object.fromEntries(CAUSE_NAMES.map((name) => [`cause:${name}`, cost.causes[name]])),
    'flat-peak-heap': cost.flat?.peakHeap,
    'objects-peak-heap': cost.objects.peakHeap,
  }));
  return [Object.keys(rows[0]), ...rows.map(Object.values)]
    .map((row) => row.map(csvField).join(','))
    .join('\n');
}
