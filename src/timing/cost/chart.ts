// Costs as an SVG chart: a bar for each, with a part for each cause. Savings lie left of the axis.
import { printable } from '../../text/printable.js';
import { CAUSE_NAMES, SAFETY_CAUSES, type CauseName } from '../causes.js';
import { baseline, type Cost } from './comparison.js';
import { signedPercent, spaced, stopOf } from './text.js';

export interface ChartBar {
  readonly label: string;
  readonly cost: Cost;
}

interface Series {
  readonly name: string;
  readonly colour: string;
  readonly causes: readonly CauseName[];
}

// prettier-ignore
const COLOURS: Partial<Record<CauseName, string>> = {
  'attribute-fetch': '#7fb8e0', 'attribute-cache': '#1f6fb2', 'box-opening': '#f2a541', 'box-making': '#c75d12',
  'partial-stores': '#ecd95c', 'key-checks': '#8e5fb5', headers: '#9bd3ae', zeroing: '#2a8f62', collection: '#c8375a',
  malloc: '#5c6470',
};

const NAMED: readonly CauseName[] = [...SAFETY_CAUSES, 'malloc'];

const SERIES: readonly Series[] = [
  ...NAMED.map((name) => ({ name: spaced(name), colour: COLOURS[name]!, causes: [name] })),
  {
    name: 'other code and layout',
    colour: '#c3c8cf',
    causes: CAUSE_NAMES.filter((name) => !NAMED.includes(name)),
  },
];

const [MARGIN, PLOT_WIDTH, ROW, BAR, LETTER, TOTAL_WIDTH] = [20, 560, 22, 15, 7, 64];
const LONGEST_LABEL = 60;
const LEGEND_COLUMNS = 4;

const escaped = (text: string): string =>
  printable(text).replace(
    /[&<>"\ufffe\uffff]/g,
    (character) => `&#${character > '~' ? 0xfffd : character.charCodeAt(0)};`,
  );

const rounded = (number: number): number => Math.round(10 * number) / 10;

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${rounded(x)}" y="${y}"${attributes && ` ${attributes}`}>${escaped(content)}</text>`;

/** 1, 2 or 5 times a power of ten, for at most eight steps. */
function gridStep(range: number): number {
  const power = 10 ** Math.floor(Math.log10(range / 8));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => range / step <= 8)!;
}

/** In percent, by series. */
function sharesOf(cost: Cost): number[] {
  const cyclesOf = ({ causes }: Series): number =>
    causes.reduce((sum, name) => sum + (cost.causes[name] ?? 0), 0);
  return SERIES.map((series) => (stopOf(cost) ? 0 : (100 * cyclesOf(series)) / baseline(cost)));
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

export function costChart(title: string, bars: readonly ChartBar[]): string {
  const shares = bars.map(({ cost }) => sharesOf(cost));
  const least = Math.min(0, ...shares.map((row) => sum(row.filter((share) => share < 0))));
  const most = Math.max(1, ...shares.map((row) => sum(row.filter((share) => share > 0))));
  const labels = bars.map(({ label }) => printable(label).slice(0, LONGEST_LABEL));
  const left = MARGIN + LETTER * Math.max(...labels.map(({ length }) => length)) + 10;
  const x = (share: number): number => left + (PLOT_WIDTH * (share - least)) / (most - least);
  const [top, width] = [66, left + PLOT_WIDTH + TOTAL_WIDTH + MARGIN];
  const bottom = top + ROW * bars.length;

  const step = gridStep(most - least);
  const grid: string[] = [];
  for (let line = Math.ceil(least / step); line * step <= most; line++) {
    const at = rounded(x(line * step));
    grid.push(
      `<path d="M${at} ${top - 4}V${bottom}" stroke="${line === 0 ? '#24292f' : '#e1e4e8'}"/>`,
      text(
        at,
        bottom + 16,
        `${Number((line * step).toPrecision(6))}%`,
        'text-anchor="middle" fill="#57606a"',
      ),
    );
  }

  const rows = bars.flatMap(({ cost }, row) => {
    const y = top + ROW * row;
    const ends = { saved: 0, paid: 0 };
    const parts = shares[row].flatMap((share, series) => {
      if (share === 0) return [];
      const from = share < 0 ? (ends.saved += share) : (ends.paid += share) - share;
      const { name, colour } = SERIES[series];
      const size = `width="${rounded(x(Math.abs(share)) - x(0))}" height="${BAR}"`;
      return `<rect x="${rounded(x(from))}" y="${y}" ${size} fill="${colour}"><title>${name} ${signedPercent(share, 100)}</title></rect>`;
    });
    const figure = stopOf(cost) ?? signedPercent(sum(shares[row]), 100);
    return [
      text(left - 10, y + 12, labels[row], 'text-anchor="end"'),
      ...parts,
      text(x(ends.paid) + 6, y + 12, figure),
    ];
  });

  const used = SERIES.filter((_, series) => shares.some((row) => row[series] !== 0));
  const legend = used.flatMap(({ name, colour }, index) => {
    const at = MARGIN + ((width - 2 * MARGIN) / LEGEND_COLUMNS) * (index % LEGEND_COLUMNS);
    const y = bottom + 36 + 20 * Math.floor(index / LEGEND_COLUMNS);
    return [
      `<rect x="${rounded(at)}" y="${y}" width="12" height="12" fill="${colour}"/>`,
      text(at + 18, y + 10, name),
    ];
  });

  const height = bottom + 44 + 20 * Math.ceil(used.length / LEGEND_COLUMNS);
  const against = bars.every(({ cost }) => cost.flat)
    ? 'the flat machine'
    : 'the same run without these causes';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#24292f">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(MARGIN, 28, title, 'font-size="15" font-weight="bold"'),
    text(MARGIN, 46, `Cycles beyond those of ${against}, by cause`, 'fill="#57606a"'),
    ...grid,
    ...rows,
    ...legend,
    '</svg>',
  ].join('\n');
}
