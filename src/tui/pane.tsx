import { Box, Transform } from 'ink';
import { useRef, type ReactElement } from 'react';
import { span, type Line, type Span } from '../debug/views/text.js';
import { Fault } from '../objects/fault.js';
import type { Placed, Size } from './layout.js';
import { clipped, fitted } from './paint.js';
import { PANES, type PaneContent, type Scroll } from './panes.js';
import type { KeyHandler } from './key-handler.js';

/** What Ink is given for a line that goes in this row of the screen. */
export type Painter = (line: Line, row: number) => string;

interface RowsProps {
  /** They must fit where they are put. */
  readonly lines: readonly Line[];
  readonly left: number;
  readonly top: number;
  readonly paint: Painter;
}

/** Ink would measure and wrap text that already fits, which is slow, so it is given blanks to lay out. */
export function Rows({ lines, left, top, paint }: RowsProps): ReactElement | null {
  if (lines.length === 0) return null;
  return (
    <Box position="absolute" marginLeft={left} marginTop={top} width={1} height={lines.length}>
      <Transform transform={(_, row) => paint(lines[row], top + row)}>
        {lines.map(() => ' ').join('\n')}
      </Transform>
    </Box>
  );
}

interface PaneProps {
  readonly bench: KeyHandler;
  readonly place: Placed;
  /** A whole border, and not only a rule above and to the left. */
  readonly boxed: boolean;
  readonly paint: Painter;
}

function contentOf(bench: KeyHandler, { name }: Placed, room: Size, scroll: Scroll): PaneContent {
  try {
    return PANES[name](bench, room, scroll);
  } catch (thrown) {
    // A weakened machine may have overwritten what the pane reads.
    if (!(thrown instanceof Fault)) throw thrown;
    return { title: name, lines: [[span(thrown.reason, 'alarm')]] };
  }
}

/** The chosen line has a mark and is bold, but dead pointers keep their own look. */
function bodyLine(line: Line, chosen: boolean): Line {
  if (!chosen) return [span(' '), ...line];
  const bold = line.map((each): Span =>
    each.style?.startsWith('alarm') ? each : { ...each, style: 'strong' },
  );
  return [span('▸', 'changed'), ...bold];
}

/** Ink's time goes by the character, so the borders are apart from the lines, and those are not padded. */
export function Pane({ bench, place, boxed, paint }: PaneProps): ReactElement {
  const scroll = useRef<Scroll>({ top: 0 });
  const { left, top } = place;
  const ruled = boxed || left > 0;
  const inner = Math.max(0, place.columns - Number(ruled) - Number(boxed));
  const room = {
    columns: Math.max(1, inner - (boxed || !ruled ? 2 : 1)),
    rows: Math.max(1, place.rows - (boxed ? 2 : 1)),
  };
  const { title, note, lines, tone, chosen } = contentOf(bench, place, room, scroll.current);
  const edge = (mark: string): Span => span(mark, tone === 'alarm' ? 'alarm' : tone ? 'accent' : 'faint');
  // The focused pane's rule is heavy, so that it shows without colour.
  const rule = edge(tone ? '━' : '─');
  const heading = [rule, span(` ${title} `, tone === 'alarm' ? 'alarm' : 'strong')];
  const titled = fitted(heading, inner, note ? [span(` ${note} `, 'faint'), rule] : [], rule);
  const body = lines
    .slice(0, room.rows)
    .map((line, row) => bodyLine(clipped(line, room.columns), row === chosen));
  const middle = [titled, ...body.map((line) => clipped(line, inner))].slice(place.rows === 1 ? 1 : 0);
  const side = (first: string, last: string): Line[] =>
    Array.from(first + '│'.repeat(room.rows) + last, (mark) => [boxed ? edge(mark) : span(mark, 'faint')]);
  return (
    <>
      {ruled && (
        <Rows
          lines={boxed ? side('╭', '╰') : side(top === 1 ? '┬' : '├', '')}
          left={left}
          top={top}
          paint={paint}
        />
      )}
      <Rows lines={middle} left={left + Number(ruled)} top={top} paint={paint} />
      {boxed && (
        <Rows lines={[[edge('─'.repeat(inner))]]} left={left + 1} top={top + place.rows - 1} paint={paint} />
      )}
      {boxed && <Rows lines={side('╮', '╯')} left={left + inner + 1} top={top} paint={paint} />}
    </>
  );
}
