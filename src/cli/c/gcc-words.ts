// GCC's flags on zor's command lines. Commander cannot parse them, so they are taken out before it starts.
import type { Command } from 'commander';
import { InputError } from '../../text/input-error.js';

export interface GccFlag {
  /** The flag, and its value if that is a word of its own. */
  readonly words: readonly string[];
  /** How many files come before it, which matters to `-x` and to the linker. */
  readonly position: number;
}

const VALUE_FOLLOWS =
  /^-([DULlxuzeTB]|M[FTQ]|i(nclude|macros|system|quote|dirafter)|X(linker|assembler|preprocessor)|-param)$/;
const WITH_ANY_ENDING =
  /^-([DULlxWfgmMTB]|-?(std|specs)=|-?print-|dump|no-?(std|start|default|pie)|i[nmsqd])/;
const WHOLE_WORD =
  /^-([cSEsrvwHPCp]|pg|CC|d[MDNIU]|ansi|-?pedantic(-errors)?|pipe|pthreads?|pie|shared|static(-\w+)?|rdynamic|trigraphs|undef|save-temps(=\w+)?|-(version|coverage|param=.*))$/;

export const OPTIMISATION_LEVEL = /^(\d|[sgz]|fast)$/;

function isGccFlag(word: string, command: Command): boolean {
  // `-flat` is a slip for `--flat`, of which commander will tell.
  if (command.options.some(({ long }) => long === `-${word}`)) return false;
  return VALUE_FOLLOWS.test(word) || WITH_ANY_ENDING.test(word) || WHOLE_WORD.test(word);
}

function separate(args: readonly string[], command: Command): { own: string[]; gcc: GccFlag[] } {
  const own: string[] = [];
  const gcc: GccFlag[] = [];
  let position = 0;
  for (let at = 0; at < args.length; at++) {
    const word = args[at];
    if (word === '--') return { own: [...own, ...args.slice(at)], gcc };
    const known = command.options.find(({ short, long }) => word === short || word === long);
    if (word === '-O' && !OPTIMISATION_LEVEL.test(args[at + 1] ?? '')) {
      own.push('-O1');
    } else if (isGccFlag(word, command)) {
      const words = VALUE_FOLLOWS.test(word) ? [word, args[++at]] : [word];
      if (at === args.length) throw new InputError({ message: `${word} needs a value after it` });
      gcc.push({ words, position });
      // zor's own assembler takes these too.
      if (word.startsWith('-D')) own.push(...words);
    } else if (known?.required) {
      own.push(...args.slice(at, ++at + 1));
    } else {
      own.push(word);
      if (!/^-./.test(word)) position++;
    }
  }
  return { own, gcc };
}

/** The command's options get `gcc`, a list of GccFlag. `expand` may rewrite the words first. */
export function acceptGccFlags(command: Command, expand = (args: string[]): string[] => args): Command {
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    const { own, gcc } = separate(expand(args), command);
    if (gcc.length > 0) command.setOptionValue('gcc', gcc);
    return parseOptions(own);
  };
  return command;
}
