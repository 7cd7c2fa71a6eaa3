// From styled lines to exact numbers of terminal cells.
import stringWidth from 'string-width';
import type { Line, Span, Style } from '../debug/views/text.js';

/** The sixteen standard colours, so that the user's own theme decides, light or dark. */
const STYLES: Record<Style, { readonly weight?: number; readonly colour?: number; readonly inverse?: true }> =
  {
    faint: { weight: 2 },
    strong: { weight: 1 },
    alarm: { weight: 1, colour: 31 },
    warning: { colour: 33 },
    good: { colour: 32 },
    accent: { colour: 34 },
    changed: { weight: 1, colour: 33 },
    object: { colour: 36 },
    frame: { colour: 35 },
    code: { colour: 32 },
    cursor: { inverse: true },
    badge: { weight: 1, colour: 34, inverse: true },
    'alarm-badge': { weight: 1, colour: 31, inverse: true },
  };

/** ASCII, Greek, and the marks that the panes draw with. Measuring anything else is slow. */
const ONE_CELL_EACH = /^[ -~·«»α-ω…←-↓─-▓▶▸●✖]*$/;

let segmenter: Intl.Segmenter | undefined;

const cellsOf = (text: string): number => (ONE_CELL_EACH.test(text) ? text.length : stringWidth(text));

export const widthOf = (line: Line): number => line.reduce((sum, { text }) => sum + cellsOf(text), 0);

/** Ink gives even a character with no width a cell, which would push the borders out of line. */
function visibleCharacters(text: string): string[] {
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment).filter((each) => cellsOf(each) > 0);
}

function cut(text: string, cells: number): string {
  if (ONE_CELL_EACH.test(text)) return text.slice(0, Math.max(0, cells));
  let left = cells;
  return visibleCharacters(text.slice(0, 16 * Math.max(0, cells)))
    .filter((character) => (left -= cellsOf(character)) >= 0)
    .join('');
}

/** At most `width` cells, with an ellipsis where something was cut off. */
export function clipped(line: Line, width: number): Span[] {
  const overflows = widthOf(line) > width;
  const spans: Span[] = [];
  let left = overflows ? width - 1 : width;
  for (const { text, style } of line) {
    spans.push({ text: cut(text, left), style });
    if ((left -= cellsOf(text)) < 0) break;
  }
  return overflows && width > 0 ? [...spans, { text: '…', style: 'faint' }] : spans;
}

/** Exactly `width` cells, with `right` at the far end if there is room for it. */
export function fitted(left: Line, width: number, right: Line = [], filler: Span = { text: ' ' }): Span[] {
  const start = clipped(left, width);
  const end = widthOf(start) + widthOf(right) <= width ? right : [];
  const gap = Math.max(0, width - widthOf(start) - widthOf(end));
  return [...start, { ...filler, text: filler.text.repeat(gap) }, ...end];
}

/** Breaks a line at spaces where it can. */
export function wrapped(line: Line, width: number): Line[] {
  if (widthOf(line) <= width || width < 4) return [line];
  const rows: Span[][] = [[]];
  let used = 0;
  for (const { text, style } of line) {
    for (let word of text.match(/\S+|\s+/g) ?? []) {
      while (used + cellsOf(word) > width && word.trim() !== '') {
        const part = used === 0 ? cut(word, width) : '';
        rows[rows.length - 1].push({ text: part, style });
        rows.push([]);
        [word, used] = [used === 0 && part === '' ? '' : word.slice(part.length), 0];
      }
      if (used + cellsOf(word) <= width) rows[rows.length - 1].push({ text: word, style });
      used += cellsOf(word);
    }
  }
  return rows;
}

/** Without colour, weight and inverse video remain. */
export function painted(line: Line, colour: boolean): string {
  let result = '';
  for (const { text, style } of line) {
    const { weight, colour: hue, inverse } = style && text ? STYLES[style] : {};
    const on = [weight, colour && hue, inverse && 7].filter(Boolean);
    const off = [weight && 22, colour && hue && 39, inverse && 27].filter(Boolean);
    result += `${on.map((code) => `\x1b[${code}m`).join('')}${text}${off.map((code) => `\x1b[${code}m`).join('')}`;
  }
  return result;
}
