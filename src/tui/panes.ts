// What each pane shows in the room that it has.
import { contentsOf, handleName } from '../debug/views/contents.js';
import { frameListing } from '../debug/views/frames.js';
import { heapCensus, heapListing, heapUsage } from '../debug/views/heap.js';
import { notableRegisters, otherRegisters, registerListing } from '../debug/views/registers.js';
import { collectorLines, faultSummary, watchLines } from '../debug/views/status.js';
import { span, type Line, type Listing } from '../debug/views/text.js';
import { pipelinePane } from '../debug/views/timing.js';
import { counted, grouped } from '../text/numbers.js';
import { printableLine } from '../text/printable.js';
import { within, type KeyHandler } from './key-handler.js';
import type { PaneName, Size } from './layout.js';
import { widthOf, wrapped } from './paint.js';
import type { ListPane } from './ui-state.js';

export interface PaneContent {
  readonly title: string;
  /** At the far end of the title's rule. */
  readonly note?: string;
  readonly lines: readonly Line[];
  readonly tone?: 'focused' | 'alarm';
  /** The index of the line that is chosen. */
  readonly chosen?: number;
}

/** The first item in view. It is kept between frames, so that a list scrolls only when it must. */
export interface Scroll {
  top: number;
}

type Pane = (bench: KeyHandler, size: Size, scroll: Scroll) => PaneContent;

const CODE_MARGIN = 3;
const RICHEST_FRAME = 12;
const SHOWN_STEPS = 5;

const quiet = (text: string): Line[] => [[span(text, 'faint')]];

/** Makes only the items in view, with `margin` more on each side of the cursor where there is room. */
function windowOf(
  { count, item }: Listing,
  rows: number,
  cursor: number,
  scroll: Scroll,
  margin = 0,
): { lines: Line[]; row: number } {
  const around = Math.min(margin, (rows - 1) >> 1);
  const distant = cursor < scroll.top - rows || cursor >= scroll.top + 2 * rows;
  if (distant && margin > 0) scroll.top = cursor - (rows >> 1);
  const last = Math.min(count - 1, cursor + around);
  let earliest = last + 1;
  for (let used = 0; earliest > 0 && (used += item(earliest - 1).lines.length) <= rows;) earliest--;
  scroll.top = Math.max(
    0,
    Math.min(cursor, Math.max(earliest, Math.min(scroll.top, cursor - around, count - rows))),
  );
  const lines: Line[] = [];
  let row = 0;
  for (let index = scroll.top; index < count && lines.length < rows; index++) {
    const shown = item(index);
    // A label stands above its instruction; all other items lead with their own line.
    if (index === cursor) row = lines.length + (shown.location ? shown.lines.length - 1 : 0);
    lines.push(...shown.lines);
  }
  return { lines, row };
}

function list(
  { ui }: KeyHandler,
  name: ListPane,
  listing: Listing,
  rows: number,
  scroll: Scroll,
): Omit<PaneContent, 'title'> {
  const focused = ui.focus === name && ui.trail.length === 0;
  const { lines, row } = windowOf(
    listing,
    rows,
    focused ? within(ui.cursors[name] ?? 0, listing.count) : 0,
    scroll,
  );
  return { lines, ...(focused && { tone: 'focused', chosen: listing.count > 0 ? row : undefined }) };
}

const code: Pane = (bench, { columns, rows }, scroll) => {
  const { focus, trail, cursors } = bench.ui;
  const listing = bench.codeListing(columns);
  const { lines, row } = windowOf(
    listing,
    rows,
    within(cursors.code ?? listing.current, listing.count),
    scroll,
    CODE_MARGIN,
  );
  const tone = focus === 'code' && trail.length === 0 ? 'focused' : undefined;
  return {
    title: 'Code',
    note: listing.title.split(/[\\/]/).at(-1),
    lines,
    tone,
    chosen: cursors.code === undefined ? undefined : row,
  };
};

const registers: Pane = (bench, { rows }, scroll) => {
  const { session } = bench.controller;
  if (bench.ui.focus === 'registers')
    return { title: 'Registers', ...list(bench, 'registers', registerListing(session), rows, scroll) };
  const others = otherRegisters(session);
  const notable = notableRegisters(session, 32).length + others.length;
  const room = rows - Math.min(others.length, rows >> 1);
  const { lines } = list(
    bench,
    'registers',
    registerListing(session, notableRegisters(session, room), others),
    rows,
    { top: 0 },
  );
  return { title: 'Registers', note: notable > rows ? `${notable - rows} more` : 'the rest are 0', lines };
};

/** With too few rows for one each, short variables share them. */
const variables: Pane = (bench, { columns, rows }) => {
  const all = bench.variableLines();
  const lines: Line[] = [];
  let shown = 0;
  for (const line of all) {
    const joined = [...(lines.at(-1) ?? []), span('   '), ...line];
    if (all.length > rows && lines.length > 0 && widthOf(joined) <= columns) lines[lines.length - 1] = joined;
    else if (lines.length < rows) lines.push(line);
    else break;
    shown++;
  }
  return {
    title: 'Variables',
    note: shown < all.length ? `v shows ${all.length - shown} more` : undefined,
    lines,
  };
};

const frames: Pane = (bench, { rows }, scroll) => {
  const { directory, machine, state } = bench.controller.session;
  const count = state.frameCount;
  const cursor = bench.ui.focus === 'frames' ? within(bench.ui.cursors.frames ?? 0, count) : 0;
  // Every frame gets a line if it can. The rest are shared out, and the chosen frame takes what remains.
  const each = Math.max(1, Math.min(RICHEST_FRAME, Math.floor(rows / count)));
  const chosen = count <= rows ? Math.min(RICHEST_FRAME, rows - each * (count - 1)) : Math.ceil(rows / 2);
  const shown = list(
    bench,
    'frames',
    frameListing(directory, (index) => (index === cursor ? chosen : each)),
    rows,
    scroll,
  );
  if (!machine.objectHart) return { title: 'Stack', note: 'from sp up', ...shown };
  return {
    title: 'Frames',
    note: counted(count, 'frame'),
    ...shown,
    ...(count === 0 && { lines: quiet('none yet: lowering sp makes one') }),
  };
};

const heap: Pane = (bench, { columns, rows }, scroll) => {
  const { session } = bench.controller;
  const usage = rows > 1 ? heapUsage(session, columns) : [];
  const { lines, tone, chosen } = list(
    bench,
    'heap',
    heapListing(session, columns),
    rows - usage.length,
    scroll,
  );
  return {
    title: session.machine.objectHart ? 'Heap' : 'Data',
    note: heapCensus(session),
    lines: [...usage, ...(lines.length > 0 ? lines : quiet('no objects'))],
    tone,
    chosen: chosen === undefined ? undefined : chosen + usage.length,
  };
};

const inspector: Pane = ({ controller: { session }, ui: { trail, raw } }, { rows }, scroll) => {
  const { handle, cursor } = trail[trail.length - 1];
  const { headline, listing } = contentsOf(session, handle, raw);
  const { lines, row } = windowOf(listing, rows - 1, within(cursor, listing.count), scroll);
  const steps = trail.slice(-SHOWN_STEPS).map((step) => handleName(session, step.handle));
  return {
    title: `Inspect ${trail.length > SHOWN_STEPS ? '… → ' : ''}${steps.join(' → ')}`,
    note: raw ? 'raw words' : 'values',
    lines: [headline, ...lines],
    tone: 'focused',
    chosen: listing.count > 0 ? row + 1 : undefined,
  };
};

const console: Pane = ({ controller: { session } }, { columns, rows }) => {
  const text = session.output(4 * columns * rows);
  const lines = text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .slice(-rows)
    .flatMap((line) => wrapped([span(printableLine(line))], columns));
  const note = session.state.status === 'waiting' ? 'waiting for input' : undefined;
  return { title: 'Console', note, lines: text === '' ? quiet('no output') : lines.slice(-rows) };
};

const page: Pane = (bench, { columns, rows }) => {
  const { title, lines: whole, top: wanted } = bench.ui.page ?? { title: '', lines: [], top: 0 };
  const lines = whole.flatMap((line) => wrapped(line, columns));
  bench.lastPageTop = Math.max(0, lines.length - rows);
  const top = Math.min(wanted, bench.lastPageTop);
  const below = bench.lastPageTop - top;
  return {
    title,
    note: below > 0 ? `↓ ${grouped(below)} more` : undefined,
    lines: lines.slice(top),
    tone: 'focused',
  };
};

export const PANES: Readonly<Record<PaneName, Pane>> = {
  code,
  registers,
  variables,
  frames,
  heap,
  inspector,
  console,
  page,
  collector: ({ controller }, { rows }) => ({
    title: 'Collector',
    lines: collectorLines(controller.session, rows),
  }),
  pipeline: ({ controller }, { columns, rows }) => ({
    title: 'Pipeline',
    ...pipelinePane(controller.session.machine, columns, rows),
  }),
  watches: ({ controller }, { rows }) => ({
    title: 'Watches',
    lines: watchLines(controller.session).slice(-rows),
  }),
  fault({ controller: { session } }) {
    const { outcome } = session.machine;
    const title = `✖ ${outcome.status === 'faulted' ? outcome.fault.name : ''}`;
    return { title, note: 'e tells the whole story', lines: faultSummary(session), tone: 'alarm' };
  },
};
