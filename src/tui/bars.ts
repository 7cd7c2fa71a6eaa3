// The title above the panes, and the message and hint lines below them.
import type { DebuggerState } from '../debug/state.js';
import { nextLine, placeText } from '../debug/views/status.js';
import { span, type Line, type Span } from '../debug/views/text.js';
import { grouped } from '../text/numbers.js';
import { printable } from '../text/printable.js';
import { fitted, widthOf } from './paint.js';
import type { Prompt } from './ui-state.js';
import type { KeyHandler } from './key-handler.js';

const STATUS_STYLES: Record<DebuggerState['status'], Span['style']> = {
  paused: 'strong',
  running: 'good',
  waiting: 'changed',
  exited: 'good',
  faulted: 'alarm',
  limit: 'warning',
};

const TIME_BAR_CELLS = 16;
const MARK = span('» ', 'accent');

/** Where the present is in all that has run. */
function timeBar({ instructions, furthest }: DebuggerState): Span[] {
  const past = Math.floor((instructions / furthest) * TIME_BAR_CELLS);
  return [span(`${'━'.repeat(past)}●`, 'accent'), span(`${'─'.repeat(TIME_BAR_CELLS - past)} `, 'faint')];
}

export function titleLine({ controller: { session } }: KeyHandler, columns: number): Line {
  const { state, machine } = session;
  const { status, instructions, furthest } = state;
  const { disable } = machine.settings;
  const left = [
    span(' zor ', 'badge'),
    span(` ${status === 'limit' ? 'at the limit' : status} `, STATUS_STYLES[status]),
    ...(disable.length > 0 ? [span(` UNSAFE: no ${disable.join(', ')} `, 'alarm-badge'), span(' ')] : []),
    span(placeText(session)),
  ];
  const inPast = instructions < furthest;
  const count = [
    span(grouped(instructions), 'strong'),
    span(inPast ? ` of ${grouped(furthest)} ` : ' ', 'faint'),
  ];
  const word = span(' instruction ', 'faint');
  const choices = [
    [span(' '), ...(inPast ? timeBar(state) : []), word, ...count],
    [word, ...count],
  ];
  const right = choices.find((choice) => widthOf(left) + widthOf(choice) <= columns) ?? [span(' '), ...count];
  return [...fitted(left, Math.max(Math.min(columns, 5), columns - widthOf(right))), ...right];
}

function promptLine({ reader, text, cursor }: Prompt, columns: number): Line {
  const lead = span(reader === 'command' ? ' :' : ' input: ', 'changed');
  const before = [...printable(text.slice(0, cursor))].slice(-columns);
  const [under = ' ', ...after] = text.slice(cursor);
  while (before.length > 0 && widthOf([lead, span(before.join(''))]) > columns - 3) before.shift();
  return [lead, span(before.join('')), span(under, 'cursor'), span(after.join(''))];
}

export function messageLine({ ui, controller: { session } }: KeyHandler, columns: number): Line {
  const { status } = session.state;
  const { outcome } = session.machine;
  if (ui.prompt) return promptLine(ui.prompt, columns);
  if (status === 'running') return [];
  if (outcome.status === 'faulted' && !ui.message) {
    return [
      MARK,
      span(outcome.fault.name, 'alarm'),
      span(': the instruction was refused, and changed nothing'),
    ];
  }
  return [MARK, ...(ui.message ?? (status === 'exited' ? [span('the run is over')] : nextLine(session)))];
}

/** Each is a key and what it does, the most useful first. */
function hintsFor({ ui, controller: { session } }: KeyHandler): string[] {
  const { status } = session.state;
  if (status === 'running') return ['Esc interrupt'];
  if (ui.prompt?.reader === 'input') return ['Enter send', 'Ctrl-D end of input', 'Esc back to the debugger'];
  if (ui.prompt) return ['Enter run', 'Tab complete', '↑↓ history', 'Esc cancel', 'help lists the commands'];
  if (ui.page) return ['↑↓ scroll', 'Esc close'];
  if (ui.trail.length > 0)
    return [
      'Enter follow',
      '← back',
      `x ${ui.raw ? 'values' : 'raw'}`,
      'w why',
      'W watch',
      's step',
      'o origin',
      'Esc close',
    ];
  if (ui.focus !== 'code') {
    return [
      '↑↓ choose',
      'Enter open',
      'Tab pane',
      'w why',
      'o origin',
      's step',
      'r back',
      ui.focus === 'registers' ? 'W watch' : 'x raw',
      'c continue',
    ];
  }
  if (status === 'faulted')
    return ['o origin', 'm made', 'e explain', 'r back', 'R reverse', 'Tab pane', ': command'];
  if (status === 'exited' || status === 'limit') return ['r back', 'R reverse', 'Tab pane', ': command'];
  return [
    's step',
    'n over',
    'f finish',
    'c continue',
    'r back',
    'b break',
    'Tab pane',
    ': command',
    'R reverse',
    'g sweep',
  ];
}

function hintSpans(hint: string): Span[] {
  const [key, ...words] = hint.split(' ');
  return [span(` ${key}`, 'changed'), span(` ${words.join(' ')} `, 'faint')];
}

export function hintLine(bench: KeyHandler, columns: number): Line {
  const { prompt, message } = bench.ui;
  if (prompt?.reader === 'command' && message) return [span(' '), ...message];
  const always = prompt ? [] : ['? help', 'q quit'].flatMap(hintSpans);
  const shown: Span[] = [];
  for (const spans of hintsFor(bench).map(hintSpans)) {
    if (widthOf([...shown, ...spans, ...always]) > columns + 1) break;
    shown.push(...spans);
  }
  return [...shown, ...always].map((each, index, all) =>
    index < all.length - 1 ? each : span(each.text.trimEnd(), each.style),
  );
}
