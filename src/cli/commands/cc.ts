import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import type { MachineSettings } from '../../run/settings/settings.js';
import { decodeText } from '../../text/decode-text.js';
import { InputError } from '../../text/input-error.js';
import { printable } from '../../text/printable.js';
import { Build } from '../c/compiler.js';
import { makeRunnable } from '../c/runnable.js';
import type { Input } from '../c/sources.js';
import { readInput } from '../input-files.js';
import { addProgramOptions, compileOptions, locate, type ProgramOptions } from '../load-program.js';
import { addMachineOptions, machineSettings } from '../machine-options.js';
import { OutputFile } from '../output-file.js';
import { standardOutput } from '../terminal.js';

interface CcOptions extends ProgramOptions {
  readonly output?: string;
  readonly runnable?: boolean;
}

const EXAMPLES = `
GCC's own flags work too: -c, -S, -E, -W..., -std=, -f..., -M..., -L and more.

Examples:
  zor cc main.c list.c -O2 -o program.elf
  zor cc --flat main.c -o flat.elf     also runs under qemu-riscv32
  ZOR_RUNNABLE=1 make CC="zor cc" test`;

export function register(program: Command): void {
  const command = program
    .command('cc')
    .description('compile C, in place of gcc')
    .argument('[FILE...]')
    .option('-o, --output <OUT>', 'the file to write (default: a.out)')
    .option('--runnable', 'make a program that a shell can start (or set ZOR_RUNNABLE=1)')
    .addHelpText('after', EXAMPLES)
    .action(compileCommand);
  addProgramOptions(addMachineOptions(command, ['flat', 'isa', 'rules', 'rule']), (words) =>
    words.flatMap(wordsInResponseFile),
  );
}

/** Build tools put a long command line in a file, and pass `@FILE`. */
function wordsInResponseFile(word: string): string[] {
  if (!word.startsWith('@') || existsSync(word) || !existsSync(word.slice(1))) return [word];
  const text = decodeText(readInput(word.slice(1)), word.slice(1));
  const unquote = (part: string): string => part.replace(/^(["'])(.*)\1$/s, '$2').replace(/\\(.)/gs, '$1');
  const part = /\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/gs;
  const words = text.match(new RegExp(`(?:${part.source}|\\S)+`, 'gs')) ?? [];
  return words.map((each) => each.replace(part, unquote));
}

function withExtension(path: string, extension: string): string {
  return path.slice(0, path.length - parse(path).ext.length) + extension;
}

/** The flags for the rule of `-MD` or `-MMD`, which must name the real output and not our scratch file. */
function ruleFlags({ request }: Build, output: string): string[] {
  const named = request.rule.some((flag) => /^-M[TQ]/.test(flag));
  return named || output === '-' ? request.rule : [...request.rule, '-MQ', output];
}

function writeRule({ request }: Build, output: string, rule: string): void {
  if (request.rule.some((flag) => /^-MM?D$/.test(flag)))
    new OutputFile(request.ruleFile ?? withExtension(output, '.d')).finish(rule);
}

async function translate(build: Build, given: string | undefined): Promise<void> {
  const { stage, rule, ruleFile } = build.request;
  const sources = build.inputs.filter(({ language }) => language);
  for (const { file } of build.inputs.filter(({ language }) => !language))
    build.warn(`warning: ${printable(file)} is unused, as ${stage} does not link\n`);

  if (stage === '-c' || stage === '-S') {
    if (given !== undefined && sources.length > 1)
      throw new InputError({ message: `${stage} makes a file from each source, so -o cannot name them all` });
    const outputOf = ({ file }: Input): string => given ?? parse(file).name + (stage === '-c' ? '.o' : '.s');
    const products = await build.translate(sources, (source) => [
      ...ruleFlags(build, outputOf(source)),
      // Files such as that of -fstack-usage go beside the output.
      ...['-dumpbase', resolve(withExtension(outputOf(source), '.c')), '-dumpbase-ext', '.c'],
    ]);
    for (const [index, source] of sources.entries()) {
      const file = new OutputFile(outputOf(source));
      writeRule(build, outputOf(source), products[index].rule);
      file.finish(products[index].bytes);
    }
    return;
  }
  const products = await build.translate(sources, () => rule);
  const rules = products.map((product) => product.rule).join('');
  if (stage === '-M' || stage === '-MM') return new OutputFile(ruleFile ?? given ?? '-').finish(rules);
  if (sources.length > 0) writeRule(build, given ?? parse(sources[0].file).base, rules);
  if (stage === '-E') new OutputFile(given ?? '-').finish(Buffer.concat(products.map(({ bytes }) => bytes)));
}

function runFlags({ flat, isa, rules, rule = {} }: MachineSettings): string[] {
  const changes = Object.entries(rule).map(([name, choice]) => `--rule=${name}=${choice}`);
  return [flat && '--flat', isa && `--isa=${isa}`, rules && `--rules=${rules}`, ...changes].filter(
    (flag) => typeof flag === 'string',
  );
}

async function link(build: Build, options: CcOptions, settings: MachineSettings): Promise<void> {
  const { output = 'a.out', runnable = !/^(0|)$/.test(process.env.ZOR_RUNNABLE ?? '') } = options;
  const file = new OutputFile(output, true);
  const { bytes, rule } = await build.link(ruleFlags(build, output));
  writeRule(build, output, rule);
  file.finish(runnable && !build.request.stage ? makeRunnable(bytes, runFlags(settings)) : bytes);
}

async function compileCommand(paths: string[], options: CcOptions): Promise<void> {
  const settings = await machineSettings(options);
  const build = new Build(await Promise.all(paths.map(locate)), compileOptions({ ...options, ...settings }));
  const { stage, questions, compile } = build.request;
  if (questions.length > 0 || (paths.length === 0 && compile.includes('-v'))) {
    const { output, messages } = await build.ask(questions.length > 0 ? questions : ['-v']);
    build.warn(messages);
    return standardOutput.write(output);
  }
  if (paths.length === 0) throw new InputError({ message: 'there are no input files' });
  try {
    if (stage === undefined || stage === '-shared' || stage === '-r') await link(build, options, settings);
    else await translate(build, options.output);
  } finally {
    build.discardScratch();
  }
}
