import type { Handle } from '../debug/inspection/object-directory.js';
import type { Line } from '../debug/views/text.js';

export const LIST_PANES = ['code', 'registers', 'frames', 'heap'] as const;
export type ListPane = (typeof LIST_PANES)[number];

export interface Prompt {
  /** A line for the debugger, or for the program. */
  readonly reader: 'command' | 'input';
  readonly text: string;
  readonly cursor: number;
  /** How far back in the history the text comes from. */
  readonly recalled: number;
  /** What was typed before the history was called up. */
  readonly typed: string;
}

/** What the screen shows of the debugger. It is changed only through Immer. */
export interface UiState {
  readonly focus: ListPane;
  /** The chosen item of each pane. Code that has none follows the pc. */
  readonly cursors: Partial<Record<ListPane, number>>;
  /** The objects and frames that were opened, each from the one before. */
  readonly trail: readonly { readonly handle: Handle; readonly cursor: number }[];
  readonly raw: boolean;
  readonly disassembly: boolean;
  /** Whether to show its pane, where cycles are counted. */
  readonly pipeline: boolean;
  /** Text that covers the panes. */
  readonly page?: { readonly title: string; readonly lines: readonly Line[]; readonly top: number };
  readonly prompt?: Prompt;
  readonly history: readonly string[];
  readonly message?: Line;
}

export const INITIAL_UI: UiState = {
  focus: 'code',
  cursors: {},
  trail: [],
  raw: false,
  disassembly: false,
  pipeline: true,
  history: [],
};

/** A printable character as itself, and any other key by name: `up`, `enter`, `ctrl-c`. */
export type Key = string;

export const isCharacter = (key: Key): boolean => [...key].length === 1;
