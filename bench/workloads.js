// Finds and builds the programs to measure. Each has one file for the object machine and one for the others.
import { chmodSync, existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { GCC, benchPath, installed, timed, zorCommand } from './processes.js';

function built(file, scratch, rules) {
  const name = basename(file, extname(file));
  const source = benchPath(`workloads/${file}`);
  const [objects, flat] = [`${name}.elf`, `${name}.flat.elf`].map((output) => join(scratch, output));
  const assembly = extname(file) === '.s';
  timed(
    assembly
      ? zorCommand('asm', source, '-o', objects)
      : zorCommand('cc', '-O2', '--rules', rules, source, '-o', objects),
  );
  timed(
    assembly
      ? zorCommand('asm', source, '-o', flat)
      : zorCommand('cc', '-O2', '--rules', rules, '--flat', source, '-o', flat),
  );
  chmodSync(flat, 0o755);
  return { name, objects, flat };
}

/** A file with no flat twin must run on both machines. */
function given(file) {
  if (!existsSync(file)) throw new Error(`${file} is neither a file nor a workload's name`);
  const beside = (ending) => resolve(file.replace(/\.elf$/, `.${ending}`));
  const [twin, args, input] = ['flat.elf', 'args', 'input']
    .map(beside)
    .map((path) => (existsSync(path) ? path : undefined));
  return {
    name: basename(file, '.elf'),
    objects: resolve(file),
    flat: twin ?? resolve(file),
    folder: dirname(resolve(file)),
    words: args && readFileSync(args, 'utf8').trimEnd().split('\n'),
    input,
  };
}

/** Naming some of the project's workloads leaves the others out. */
export function* chooseWorkloads(words, withOwn, scratch, rules = 'c') {
  const nameOf = (file) => basename(file, extname(file));
  const own = readdirSync(benchPath('workloads'));
  const named = own.filter((file) => words.includes(nameOf(file)));
  const files = words
    .filter((word) => !named.some((file) => nameOf(file) === word) && !word.endsWith('.flat.elf'))
    .map(given);
  for (const file of named.length > 0 || !withOwn ? named : own) {
    if (extname(file) === '.s' || installed(GCC)) yield built(file, scratch, rules);
    else console.log(`${nameOf(file)}: skipped, as it needs ${GCC}`);
  }
  yield* files;
}
