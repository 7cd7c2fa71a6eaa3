// Finds the command that a line means, also where it is spelt as other debuggers do.
import { refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';

/** Each command, with other words for it. `help` does not list these. */
// prettier-ignore
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  step: ['forward', 'step in', 'step into'],
  next: ['over', 'step over'],
  finish: ['out', 'step out'],
  continue: ['run', 'resume'],
  until: ['advance'],
  back: ['rs', 'prev', 'undo', 'rstep', 'stepback', 'step back', 'reverse step'],
  backi: ['rsi', 'reverse stepi'],
  reverse: ['rc', 'rcontinue', 'rewind', 'reverse continue', 'run back', 'run backwards'],
  'goto start': ['restart', 'reset'],
  goto: ['go', 'go to', 'jump', 'seek'],
  break: ['breakpoint', 'bp'],
  watch: ['watchpoint'],
  delete: ['clear', 'unwatch'],
  list: ['breakpoints', 'watches', 'watchpoints', 'info break', 'info b'],
  print: ['p/x', 'p/d', 'print/x', 'print/d', 'eval'],
  locals: ['args', 'variables', 'vars'],
  inspect: ['object', 'follow'],
  why: ['alive'],
  registers: ['reg', 'info r'],
  frames: ['stack'],
  heap: ['objects'],
  collect: ['collection'],
  sweep: ['gc step'],
  source: ['l'],
  disassemble: ['disasm'],
  where: ['status'],
  output: ['console'],
  graph: ['heap graph', 'heapgraph'],
  quit: ['exit'],
};

/** A shorter start of a name could mean something else once there are more commands. */
const SHORTEST_START = 3;

/** `rest` is the line after the command and one blank. */
export function commandIn<Command extends { readonly names: readonly string[] }>(
  line: string,
  commands: readonly Command[],
): { command: Command; rest: string } {
  const [, typed, rest] = /^(\S*)\s?(.*)$/s.exec(line) ?? [];
  const [, pair = '', afterPair] = /^([a-z]+[-\s]+[a-z]+)(?:\s+(.*))?$/is.exec(line) ?? [];
  const name = typed.toLowerCase();
  const meaningOf = (words: string): string | undefined =>
    Object.keys(SYNONYMS).find((meaning) => SYNONYMS[meaning].includes(words));
  const ofPair = meaningOf(pair.toLowerCase().replace(/[-\s]+/, ' '));
  if (ofPair) return commandIn(`${ofPair} ${afterPair ?? ''}`, commands);

  // Of the single letters, `r` and `R` differ.
  const exact = commands.find(({ names }) => names.includes(typed.length > 1 ? name : typed));
  if (exact) return { command: exact, rest };
  const meaning = meaningOf(name);
  if (meaning) return commandIn(`${meaning} ${rest}`, commands);
  if ((name === 'info' || name === 'show') && /^\s*(?!info|show)\S/i.test(rest))
    return commandIn(rest.trimStart(), commands);

  const started = commands.filter(({ names }) => name.length >= SHORTEST_START && names[0].startsWith(name));
  if (started.length === 1) return { command: started[0], rest };
  const fullNames = (some: readonly Command[]): string[] => some.map(({ names }) => names[0]);
  if (started.length > 1) refuse(`'${typed}' could be ${fullNames(started).join(' or ')}`);
  return refuse(
    `there is no command '${typed}'`,
    didYouMean(typed, fullNames(commands)) ?? "'help' lists them",
  );
}
