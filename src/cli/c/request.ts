// What a user's GCC flags ask for: which pass through, which are overridden, and which are refused.
import { InputError } from '../../text/input-error.js';
import type { GccFlag } from './gcc-words.js';

/** Where the work stops. Of several, the earliest here wins. */
const STAGES = ['-M', '-MM', '-E', '-fsyntax-only', '-S', '-c', '-shared', '-r'] as const;
export type Stage = (typeof STAGES)[number];

export interface Request {
  /** Absent for a whole program. */
  stage?: Stage;
  /** `--version` and its like, which GCC answers. */
  readonly questions: string[];
  readonly compile: string[];
  readonly link: GccFlag[];
  /** What each `-x` names. */
  readonly languages: GccFlag[];
  /** The flags that shape a rule for make, but for `-MF`. */
  readonly rule: string[];
  ruleFile?: string;
  isa?: string;
  readonly warnings: string[];
}

const REFUSED: readonly (readonly [RegExp, string])[] = [
  [
    /^-(m64|mx32|mabi=(?!ilp32$)|march=(?!rv32|native$)|mbig-endian)/,
    'the machine is RV32, with the ilp32 ABI',
  ],
  [
    /^-(T|-script|-oformat|B(?!static|dynamic|symbolic)|-?specs=)/,
    "the checks need zor's own layout and libraries",
  ],
  [/^-fpack-struct/, 'a pointer must lie at an aligned address'],
  [
    /^-(pg?$|-coverage|fprofile-(arcs|generate)|ftest-coverage)/,
    "the runtime has no profiler; 'zor run --profile' has",
  ],
  [/^-(fopenmp$|fopenacc|fsplit-stack)/, 'the machine has one thread and one stack'],
];

/** These would lose a bound, a relocation or DWARF, or mean nothing here. flags.ts overrides others by coming later. */
const DROPPED = new RegExp(
  `^-(${[
    'f(pic|PIC|pie|PIE|lto(=.*)?|fat-lto-objects|use-linker-plugin|use-ld=.*|omit-frame-pointer|ipa-ra|stack-reuse=.*)',
    'f(stack-protector.*|stack-clash-protection|cf-protection.*|exceptions|(asynchronous-)?unwind-tables)',
    'f(debug-types-section|emit-struct-debug.*)',
    'f(no-)?sanitize-.*|fdiagnostics-color.*',
    'g(?!3$|dwarf-[2-5]$).*',
    'm(32|arch=native|abi=ilp32|tune=.*|cpu=.*|cmodel=.*|no-strict-align)',
    's|pie|no-pie|static.*|rdynamic|nostdlib|nostartfiles|nodefaultlibs',
    // All of these are in the runtime or picolibc, which must come in that order.
    'l(c|m|g|gcc|dl|rt|util|pthreads?|atomic)',
  ].join('|')})$`,
);
const DROPPED_FOR_LINKER =
  /^(-[sSxXE]|--?(strip-\w+|discard-\w+|relax|export-dynamic|pie|no-gc-sections|compress-debug-sections.*))$/;

function refuseIfListed(flag: string, shown = flag): void {
  const reason = REFUSED.find(([pattern]) => pattern.test(flag))?.[1];
  if (reason) throw new InputError({ message: `${shown} is refused: ${reason}` });
}

function check(value: string, pattern: RegExp, flag: string, expected: string): void {
  if (!pattern.test(value)) throw new InputError({ message: `${flag} takes ${expected}, not '${value}'` });
}

function forLinker(words: readonly string[]): string[] {
  words.forEach((word) => refuseIfListed(word, `-Wl,${word}`));
  // The keywords of -z are about dynamic loading, and this linker warns of each.
  const isKeyword = (index: number): boolean => words[index - 1] === '-z' && index < words.length;
  return words
    .filter((word, index) => !DROPPED_FOR_LINKER.test(word) && !isKeyword(index) && !isKeyword(index + 1))
    .flatMap((word) => ['-Xlinker', word]);
}

export function readRequest(flags: readonly GccFlag[] = []): Request {
  const request: Request = { questions: [], compile: [], link: [], languages: [], rule: [], warnings: [] };
  for (const { words, position } of flags) {
    const [flag] = words;
    const joined = words.join('');
    refuseIfListed(flag);
    if (flag.startsWith('-D')) check(joined.slice(2), /^[a-z_]\w*($|[=(])/i, '-D', 'NAME or NAME=VALUE');
    if (flag.startsWith('-l')) check(joined.slice(2), /^[\w:][\w.+-]*$/, '-l', "a library's name");

    if (DROPPED.test(joined) || STAGES.includes(flag as Stage)) continue;
    if (flag.startsWith('-fsanitize='))
      request.warnings.push(`${flag} is ignored: the machine has its own checks`);
    else if (/^-(-version|dump(full)?version|dumpmachine|-?print-.*)$/.test(flag))
      request.questions.push(flag);
    else if (flag.startsWith('-march=')) request.isa = flag.slice('-march='.length);
    else if (flag.startsWith('-pthread')) request.compile.push('-D_REENTRANT');
    else if (flag.startsWith('-x')) request.languages.push({ words: [joined.slice(2)], position });
    else if (flag.startsWith('-MF')) request.ruleFile = joined.slice(3);
    else if (flag.startsWith('-M')) request.rule.push(...words);
    else if (flag.startsWith('-Wl,'))
      request.link.push({ words: forLinker(flag.split(',').slice(1)), position });
    else if (flag === '-Xlinker') request.link.push({ words: forLinker(words.slice(1)), position });
    else if (/^-([Ll]|[uze]$)/.test(flag)) request.link.push({ words, position });
    else request.compile.push(...(/^-[DU]$/.test(flag) ? [joined] : words));
  }
  request.stage = STAGES.find((stage) => flags.some(({ words }) => words[0] === stage));
  return request;
}
