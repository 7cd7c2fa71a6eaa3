import { Box, Transform } from 'ink';
import { useRef, type ReactElement } from 'react';
import { span, type Line, type Span } from '../debug/views/text.js';
import { Fault } from '../objects/fault.js';
import type { Placed, Size } from './layout.js';
import { fitted, painted } from './paint.js';
import { PANES, type PaneContent, type Scroll } from './panes.js';
import type { Workbench } from './workbench.js';

interface RowsProps {
  /** Each is exactly as wide as `place`. */
  readonly lines: readonly Line[];
  readonly place: Omit<Placed, 'name'>;
  readonly colour: boolean;
}

/** Ink would measure and wrap text that already fits, which takes longer than all else, so it lays out blanks. */
export function Rows({ lines, place: { left, top, columns }, colour }: RowsProps): ReactElement {
  return (
    <Box position="absolute" marginLeft={left} marginTop={top} width={columns} height={lines.length}>
      <Transform transform={(_, row) => painted(lines[row], colour)}>
        {lines.map(() => ' ').join('\n')}
      </Transform>
    </Box>
  );
}

interface PaneProps {
  readonly bench: Workbench;
  readonly place: Placed;
  /** A whole border, and not only a rule above and to the left. */
  readonly boxed: boolean;
  readonly colour: boolean;
}

function contentOf(bench: Workbench, { name }: Placed, room: Size, scroll: Scroll): PaneContent {
  try {
    return PANES[name](bench, room, scroll);
  } catch (thrown) {
    // A weakened machine may have overwritten what the pane reads.
    if (!(thrown instanceof Fault)) throw thrown;
    return { title: name, lines: [[span(thrown.reason, 'alarm')]] };
  }
}

export function Pane({ bench, place, boxed, colour }: PaneProps): ReactElement {
  const scroll = useRef<Scroll>({ top: 0 });
  const ruled = boxed || place.left > 0;
  const inner = Math.max(0, place.columns - Number(ruled) - Number(boxed));
  const room = {
    columns: Math.max(1, inner - (boxed || !ruled ? 2 : 1)),
    rows: Math.max(1, place.rows - (boxed ? 2 : 1)),
  };
  const { title, note, lines, tone, chosen } = contentOf(bench, place, room, scroll.current);
  const edgeStyle = tone === 'alarm' ? 'alarm' : tone ? 'accent' : 'faint';
  const edge = (mark: string): Span => ({ text: mark, style: edgeStyle });
  // The focused pane's rule is heavy, so that it shows without colour.
  const rule = edge(tone ? '━' : '─');
  const framed = (left: string, line: Line, right: string): Line => [
    ...(ruled ? [boxed ? edge(left) : span(left, 'faint')] : []),
    ...line,
    ...(boxed ? [edge(right)] : []),
  ];
  const heading = [rule, span(` ${title} `, tone === 'alarm' ? 'alarm' : 'strong')];
  const body = Array.from({ length: room.rows }, (_, row) => {
    const line = fitted(lines.at(row) ?? [], room.columns);
    const shown =
      row === chosen
        ? line.map((each): Span => (each.style?.startsWith('alarm') ? each : { ...each, style: 'strong' }))
        : line;
    return framed('│', fitted([span(row === chosen ? '▸' : ' ', 'changed'), ...shown], inner), '│');
  });
  const corner = boxed ? '╭' : place.top === 1 ? '┬' : '├';
  const rows = [
    framed(corner, fitted(heading, inner, note ? [span(` ${note} `, 'faint'), rule] : [], rule), '╮'),
    ...body,
    ...(boxed ? [framed('╰', fitted([], inner, [], edge('─')), '╯')] : []),
  ];
  return <Rows lines={rows.slice(-place.rows)} place={place} colour={colour} />;
}
