import type { Program } from '../load/program.js';
import type { Machine } from '../run/machine.js';
import type { Value } from '../run/views/views.js';
import { Controller, type DebuggerOptions } from './controller.js';
import { parseExpression } from './expressions/expression.js';
import { runCommand, type CommandReply } from './prompt/commands.js';
import type { Change, DebuggerState } from './state.js';
import { faultStory, whereLine } from './views/status.js';
import { linesOf, plainText } from './views/text.js';

/** The part of a machine that only looks. */
export type InspectedMachine = Pick<
  Machine,
  | 'pc'
  | 'outcome'
  | 'register'
  | 'floats'
  | 'vectors'
  | 'frames'
  | 'objects'
  | 'contents'
  | 'readMemory'
  | 'place'
  | 'faultMessage'
>;

/** A debugger with no screen. Make one with `createDebugger`. */
export interface Debugger {
  readonly state: DebuggerState;
  /** Immer patches from the state before the last motion to this one. */
  readonly changes: readonly Change[];
  /** The machine at the present instruction. `reload` replaces it. */
  readonly machine: InspectedMachine;
  /** Runs a command of the prompt, and gives its answer. Rejects with an InputError if the command will not do. */
  execute(command: string): Promise<string>;
  /** The value of an expression such as `a0` or `8(s1)`; undefined if it has none at the moment. */
  evaluate(expression: string): Value | undefined;
  /** Ends the motion that is under way, within a few milliseconds. */
  interrupt(): void;
  /** Calls `listener` after each motion, and now and then during a long one. Returns what cancels that. */
  subscribe(listener: (state: DebuggerState, changes: readonly Change[]) => void): () => void;
}

/** A reply as a script sees it: with no screen to look at, it also says where a motion ended. */
export function replyText({ session }: Controller, { lines, moved }: CommandReply): string {
  const { status } = session.state;
  if (!moved || status === 'exited') return plainText(lines);
  const hint =
    status === 'waiting' ? linesOf("hint: give it a line with 'input TEXT', or end it with 'eof'") : [];
  return plainText([
    ...lines,
    ...hint,
    ...(status === 'faulted' ? faultStory(session) : [whereLine(session)]),
  ]);
}

/** Loads a program and stops before its first instruction, or at `main` if start-up code comes first. */
export function createDebugger(program: Program, options: DebuggerOptions = {}): Debugger {
  const controller = new Controller(program, options);
  return {
    get state() {
      return controller.session.state;
    },
    get changes() {
      return controller.session.changes;
    },
    get machine() {
      return controller.session.machine;
    },
    execute: async (command) => replyText(controller, await runCommand(controller, command)),
    evaluate: (expression) => parseExpression(controller.session.directory, expression).value(),
    interrupt: () => controller.interrupt(),
    subscribe: (listener) =>
      controller.subscribe(() => listener(controller.session.state, controller.session.changes)),
  };
}
