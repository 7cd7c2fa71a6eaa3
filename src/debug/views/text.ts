// Views are lines of styled text, which a terminal paints and a script gets plain.
import type { Located } from '../expressions/operands.js';
import type { Handle } from '../inspection/object-directory.js';
import type { Subject } from '../motion/origins.js';
import { printable } from '../../text/printable.js';

// prettier-ignore
export type Style =
  | 'faint' | 'strong' | 'alarm' | 'warning' | 'good' | 'accent' | 'changed'
  | 'object' | 'frame' | 'code' | 'cursor' | 'badge' | 'alarm-badge';

export interface Span {
  readonly text: string;
  readonly style?: Style;
}

export type Line = readonly Span[];

/** One thing in a pane, with what the keys can do to it. */
export interface Item {
  readonly lines: readonly Line[];
  /** Where following it leads. */
  readonly opens?: Handle;
  readonly subject?: Subject;
  /** A field, or a register's name. */
  readonly watch?: Located | string;
  /** Where a breakpoint on it would go. */
  readonly location?: string;
}

/** Items are made only when they come into view, as there may be millions. */
export interface Listing {
  readonly count: number;
  item(index: number): Item;
}

/** All text passes through here, so none of a program's can act on the terminal. */
export const span = (text: string, style?: Style): Span => ({ text: printable(text), style });

export const plainText = (lines: readonly Line[]): string =>
  lines
    .map((line) =>
      line
        .map(({ text }) => text)
        .join('')
        .trimEnd(),
    )
    .join('\n');

export const linesOf = (text: string, style?: Style): Line[] =>
  text.split('\n').map((line) => [span(line, style)]);

export const listingOf = (items: readonly Item[]): Listing => ({
  count: items.length,
  item: (index) => items[index],
});

export function sizeText(bytes: number): string {
  if (bytes < 10 * 1024) return `${bytes} B`;
  return bytes < 1 << 20
    ? `${Math.round(bytes / 1024)} KiB`
    : `${Number((bytes / (1 << 20)).toFixed(1))} MiB`;
}

export function bar(fraction: number, width: number, style: Style): Span[] {
  const filled = Math.max(0, Math.min(width, Math.ceil(fraction * width)));
  return [span('█'.repeat(filled), style), span('░'.repeat(Math.max(0, width - filled)), 'faint')];
}
