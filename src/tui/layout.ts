// Where the panes go in a terminal of any size.
import type { ListPane } from './ui-state.js';

export type PaneName =
  ListPane | 'console' | 'collector' | 'watches' | 'variables' | 'fault' | 'inspector' | 'page' | 'pipeline';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface Placed extends Size {
  readonly name: PaneName;
  readonly left: number;
  readonly top: number;
}

export interface Wanted {
  readonly focus: ListPane;
  readonly inspector: boolean;
  readonly pipeline?: boolean;
  /** The lines that each of these has to show; with none, it takes no room. */
  readonly page: number;
  readonly fault: number;
  readonly watches: number;
  readonly variables: number;
}

/** Below this, only one pane at a time is shown. */
const SMALLEST_GRID: Size = { columns: 64, rows: 14 };
const THREE_COLUMNS = 150;

/** So that the panes do not shift with each block that a step enters. */
const FEWEST_VARIABLE_ROWS = 8;

const MOST_PIPELINE_ROWS = 13;

/** Whole borders cost two rows a pane, and a rule over each only one. */
export const hasBoxes = ({ columns, rows }: Size): boolean => columns >= 96 && rows >= 27;

type Share = readonly [PaneName, number];

/** The first pane takes the rows that the others leave. */
function column(
  left: number,
  columns: number,
  rows: number,
  first: PaneName,
  others: readonly Share[],
): Placed[] {
  const rest = rows - others.reduce((sum, [, height]) => sum + height, 0);
  let top = 0;
  return [[first, rest] as const, ...others]
    .filter(([, height]) => height > 0)
    .map(([name, height]) => ({ name, left, top: (top += height) - height, columns, rows: height }));
}

/** `size` is the room between the title and the footer. */
export function layOut(size: Size, wanted: Wanted): Placed[] {
  const whole = (name: PaneName): Placed[] => [{ name, left: 0, top: 0, ...size }];
  const boxed = hasBoxes(size);
  const frame = boxed ? 2 : 1;
  const { columns } = size;
  const tiny = columns < SMALLEST_GRID.columns || size.rows < SMALLEST_GRID.rows;
  const half = Math.floor(size.rows / 2);
  if (wanted.page > 0 && (tiny || wanted.page + frame > half)) return whole('page');
  if (tiny) return whole(wanted.inspector ? 'inspector' : wanted.pipeline ? 'pipeline' : wanted.focus);

  // A band along the bottom holds a short page or the inspector, or else the pipeline and a fault. A tall one leaves
  // only the top panes.
  const cover = wanted.page > 0 ? 'page' : wanted.inspector ? 'inspector' : undefined;
  const fault = wanted.fault && Math.min(wanted.fault + frame, half >> 1);
  const pipeline = wanted.pipeline
    ? Math.min(MOST_PIPELINE_ROWS + frame, Math.round((size.rows - fault) * 0.45))
    : 0;
  const rows = size.rows - (cover ? half : pipeline + fault);
  const tall = cover !== undefined || (pipeline > 0 && rows < SMALLEST_GRID.rows + 3 * frame);
  const band = column(0, columns, size.rows - rows, cover ?? 'pipeline', cover ? [] : [['fault', fault]]).map(
    (pane) => ({ ...pane, top: pane.top + rows }),
  );
  const part = (share: number): number => (tall ? 0 : Math.round(rows * share));
  const watches = wanted.watches && Math.min(wanted.watches, boxed ? 4 : 2) + frame;
  const small = tall ? 0 : Math.max(part(0.19), (rows < 19 ? 1 : 3) + frame);
  // Variables share the registers' room, and leave them at least ra and sp.
  const variables = (taken: number): Share => {
    const room = Math.min(rows - taken - 2 - frame, Math.round((rows - taken) * 0.6));
    return [
      'variables',
      wanted.variables > 0 && room > frame
        ? Math.min(room, Math.max(wanted.variables, FEWEST_VARIABLE_ROWS) + frame)
        : 0,
    ];
  };

  if (columns >= THREE_COLUMNS) {
    const side = Math.min(56, Math.floor(columns * 0.29));
    const code = columns - 2 * side;
    return [
      ...column(0, code, rows, 'code', [
        ['watches', watches],
        ['console', part(0.25)],
      ]),
      ...column(code, side, rows, 'registers', [variables(part(0.3)), ['collector', part(0.3)]]),
      ...column(code + side, side, rows, 'frames', [['heap', part(0.45)]]),
      ...band,
    ];
  }
  const side = Math.max(Math.min(40, columns >> 1), Math.floor(columns * 0.42));
  const code = columns - side;
  const frames = part(boxed ? 0.38 : 0.42);
  return [
    ...column(0, code, rows, 'code', [
      ['watches', watches],
      ['heap', part(0.25)],
      ['console', watches && rows < 19 ? 0 : small],
    ]),
    ...column(code, side, rows, 'registers', [
      variables(frames + small),
      ['frames', frames],
      ['collector', small],
    ]),
    ...band,
  ];
}
