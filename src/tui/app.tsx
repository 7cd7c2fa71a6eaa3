import { Box, useInput, type Key as InkKey } from 'ink';
import { useCallback, useSyncExternalStore, type ReactElement } from 'react';
import { faultSummary } from '../debug/views/status.js';
import type { Line } from '../debug/views/text.js';
import { hintLine, messageLine, titleLine } from './bars.js';
import type { KeyHandler } from './key-handler.js';
import { hasBoxes, layOut, type Size } from './layout.js';
import { clipped, painted } from './paint.js';
import { Pane, Rows, type Painter } from './pane.js';
import type { Key } from './ui-state.js';

export interface AppProps {
  readonly bench: KeyHandler;
  readonly size: Size;
  readonly colour: boolean;
  /** Gives what Ink lays out in place of a painted line. */
  readonly standIn?: (text: string, row: number) => string;
  /** Takes the keys that concern the terminal, and says whether it did. */
  readonly intercept?: (key: Key) => boolean;
}

// prettier-ignore
const NAMED_KEYS: readonly (readonly [keyof InkKey, Key])[] = [
  ['upArrow', 'up'], ['downArrow', 'down'], ['leftArrow', 'left'], ['rightArrow', 'right'],
  ['pageUp', 'page-up'], ['pageDown', 'page-down'], ['home', 'home'], ['end', 'end'],
  ['return', 'enter'], ['escape', 'escape'], ['tab', 'tab'], ['backspace', 'backspace'], ['delete', 'backspace'],
];

const CONTROLS: Readonly<Record<string, Key>> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\x7f': 'backspace',
  '\b': 'backspace',
};

/** Ink hands over fast typing, or a paste, as one string. */
function keysOf(input: string, key: InkKey): Key[] {
  const named = NAMED_KEYS.find(([flag]) => key[flag])?.[1];
  if (named) return [named === 'tab' && key.shift ? 'shift-tab' : named];
  if (key.ctrl) return [`ctrl-${input}`];
  const keys = Array.from(
    input.replaceAll('\r\n', '\r'),
    (character) =>
      CONTROLS[character] ??
      (character < ' ' ? `ctrl-${String.fromCharCode(character.charCodeAt(0) + 96)}` : character),
  );
  // Esc and a key in quick succession look like Alt and that key.
  return key.meta ? ['escape', ...keys] : keys;
}

export function App({ bench, size, colour, standIn = (text) => text, intercept }: AppProps): ReactElement {
  useSyncExternalStore(bench.subscribe, () => bench.version);
  useInput(
    useCallback(
      (input: string, key: InkKey) => {
        for (const each of keysOf(input, key)) if (!intercept?.(each)) bench.press(each);
      },
      [bench, intercept],
    ),
  );

  const { columns, rows } = size;
  const { ui, controller } = bench;
  const { session } = controller;
  const body = { columns, rows: rows - 3 };
  const panes =
    body.rows < 1
      ? []
      : layOut(body, {
          focus: ui.focus,
          page: ui.page?.lines.length ?? 0,
          inspector: ui.trail.length > 0,
          pipeline: ui.pipeline && session.machine.hart.clock !== undefined,
          fault: faultSummary(session).length,
          watches: session.triggers.monitors.length,
          variables: bench.variableLines().length,
        });
  const paint: Painter = (line, row) => standIn(painted(line, colour), row);
  const bar = (lines: Line[], top: number): ReactElement => (
    <Rows lines={lines.map((line) => clipped(line, columns))} left={0} top={top} paint={paint} />
  );
  const footer = [messageLine(bench, columns), hintLine(bench, columns)].slice(-rows);
  return (
    <Box width={columns} height={rows}>
      {rows > 2 && bar([titleLine(bench, columns)], 0)}
      {panes.map((place) => (
        <Pane
          key={place.name}
          bench={bench}
          place={{ ...place, top: place.top + 1 }}
          boxed={hasBoxes(body)}
          paint={paint}
        />
      ))}
      {bar(footer, rows - footer.length)}
    </Box>
  );
}
