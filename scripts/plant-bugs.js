// Plants bugs in correct C, by operator and at random, and runs each here and under the host's AddressSanitizer.
// usage: plant-bugs.js [--count N] [--seed N] [--level -O0] [FILE.c [OTHER.c | FLAG]... [-- ARGUMENT...]]
// Only the first file is changed, and the program runs in the current folder. Without files it takes our samples.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const zor = join(root, process.env.ZOR_DIST ?? 'dist', 'zor.js');
const INPUT = 'to be or not to be, that is the question\n';
const ASAN_OPTIONS = 'detect_stack_use_after_return=1:detect_leaks=0:symbolize=0:allocator_may_return_null=1';

/** Each gives the texts that one line can become, or that it and the line before it can. */
const OPERATORS = {
  'bound off by one': (line) =>
    /^\s*(#|\/[/*]|\*\s)/.test(line)
      ? []
      : [...eachChange(line, / ([<>]) /g, ' $1= '), ...eachChange(line, / [+-] 1\b(?![.\w])/g, '')],
  'buffer shrunk': (line) => [
    ...eachChange(line, /(\b(?!return|else)\w+[ *]+\w+\[)([^\]]+)\](?=\s*[;,=[])/g, '$1($2) - 1]'),
    ...eachChange(
      line,
      /(\w*alloc\w*\((?:[^(),]+, )?)((?:[^(),]|\([^()]*\))+)\)(?=\s*[;,)])/g,
      '$1($2) - 1)',
    ),
  ],
  'free moved earlier': (line, before) =>
    /^\s*[\w.>-]*(free|delete|destroy|dealloc)\w*\(.*\);\s*$/i.test(line) && /[;}]\s*$/.test(before)
      ? [[line, before]]
      : [],
};

function eachChange(line, pattern, replacement) {
  return [...line.matchAll(pattern)].map(({ index }) => {
    const here = new RegExp(pattern.source, 'y');
    here.lastIndex = index;
    return line.replace(here, replacement);
  });
}

function ownSamples() {
  const gallery = join(root, 'programs/gallery');
  const twins = readdirSync(gallery).filter((name) => name.endsWith('.fixed.c'));
  return [
    { file: join(root, 'programs/c/calculator.c'), words: ['2*(3+4)', '1/(2-2)', '-(1+'] },
    { file: join(root, 'programs/c/word-count.c') },
    { file: join(root, 'test/locals/correct.c') },
    ...twins.map((name) => ({ file: join(gallery, name) })),
  ];
}

const scratch = mkdtempSync(join(tmpdir(), 'zor-bugs-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const run = (command, args, options) =>
  spawnSync(command, args, { encoding: 'latin1', input: INPUT, maxBuffer: 1 << 26, ...options });
const cc = (...args) => run(process.env.CC ?? 'cc', ['-O0', '-w', ...args]).status === 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** A bug in a line that never runs would tell nothing. */
function linesNeverRun({ file, others, words }) {
  const [object, program] = [join(scratch, 'covered.o'), join(scratch, 'covered')];
  rmSync(`${program}.gcda`, { force: true });
  const flags = others.filter((word) => word.startsWith('-'));
  if (
    !cc('--coverage', ...flags, '-c', file, '-o', object) ||
    !cc('--coverage', object, ...others, '-lm', '-o', program)
  )
    fail(`${file} does not compile for the host`);
  run(program, words);
  const listing = run('gcov', ['-t', object])
    .stdout.split(/^.*:Source:/m)
    .find((part) => part.startsWith(`${file}\n`));
  return new Set([...(listing ?? '').matchAll(/^ *#####: *(\d+):/gm)].map(([, line]) => line - 1));
}

function mutantsOf(sample) {
  const lines = readFileSync(sample.file, 'latin1').split('\n');
  const neverRun = linesNeverRun(sample);
  return Object.entries(OPERATORS).flatMap(([operator, changes]) =>
    lines.flatMap((line, at) =>
      (neverRun.has(at) ? [] : changes(line, lines[at - 1] ?? '')).map((change) => {
        const texts = [change].flat();
        const text = () => lines.toSpliced(at + 1 - texts.length, texts.length, ...texts).join('\n');
        return { sample, operator, text, label: `${basename(sample.file)}:${at + 1}: ${texts[0].trim()}` };
      }),
    ),
  );
}

const objects = new Map();

/** The files that are not changed are compiled once. */
function sanitizedObjects(others) {
  const flags = others.filter((word) => word.startsWith('-'));
  for (const file of others.filter((word) => word.endsWith('.c') && !objects.has(word))) {
    objects.set(file, join(scratch, `${objects.size}.o`));
    cc('-fsanitize=address', ...flags, '-c', file, '-o', objects.get(file));
  }
  return others.map((word) => objects.get(word) ?? word);
}

function underSanitizer(source, { file, others, words }) {
  const program = join(scratch, 'sanitized');
  if (
    !cc('-fsanitize=address', `-I${dirname(file)}`, source, ...sanitizedObjects(others), '-lm', '-o', program)
  )
    return undefined;
  const { stderr } = run(program, words, { env: { ASAN_OPTIONS }, timeout: 20_000 });
  return /SUMMARY: AddressSanitizer: (\S+)/.exec(stderr)?.[1] ?? '';
}

function here(source, { file, others, words }, level) {
  const report = join(scratch, 'report.json');
  rmSync(report, { force: true });
  const flags = [
    level,
    '-w',
    `-I${dirname(file)}`,
    '--dir',
    '.',
    '--max-steps',
    '500000000',
    '--report',
    report,
  ];
  const { status } = run(process.execPath, [zor, 'run', source, ...others, ...flags, '--', ...words]);
  return status === 125 ? undefined : (JSON.parse(readFileSync(report, 'utf8')).fault?.name ?? '');
}

const given = process.argv.slice(2);
const words = given.includes('--') ? given.splice(given.indexOf('--')).slice(1) : [];
const option = (name, otherwise) =>
  given.includes(name) ? given.splice(given.indexOf(name), 2)[1] : otherwise;
const [count, seed, level] = [
  Number(option('--count', 120)),
  option('--seed', '1'),
  option('--level', '-O0'),
];
if (!(count > 0)) fail('--count takes a number above 0');
const samples = (given.length > 0 ? [{ file: given[0], others: given.slice(1), words }] : ownSamples()).map(
  (sample) => ({
    others: [],
    words: [],
    ...sample,
  }),
);

const order = ({ label }) =>
  createHash('sha1')
    .update(seed + label)
    .digest()
    .readUInt32BE();
const mutants = samples.flatMap(mutantsOf).sort((a, b) => order(a) - order(b));
// The operators take turns, or the commonest would crowd out the others.
const turns = Object.fromEntries(Object.keys(OPERATORS).map((operator) => [operator, 0]));
const queue = mutants
  .map((mutant) => ({ ...mutant, turn: turns[mutant.operator]++ }))
  .sort((a, b) => a.turn - b.turn);

const COLUMNS = ['Both', 'Only zor', 'Only AddressSanitizer', 'Neither'];
const table = Object.fromEntries(Object.keys(OPERATORS).map((operator) => [operator, [0, 0, 0, 0]]));
const source = join(scratch, 'mutant.c');
const checked = new Set();
let done = 0;
for (const { sample, operator, text, label } of queue) {
  if (done === count) break;
  for (const check of checked.has(sample) ? [] : [underSanitizer, here]) {
    const verdict = check(sample.file, sample, level);
    if (verdict !== '')
      fail(`before any change, ${sample.file} gives ${verdict ?? 'a compile error'} (${check.name})`);
  }
  checked.add(sample);
  writeFileSync(source, text(), 'latin1');
  const theirs = underSanitizer(source, sample);
  const ours = theirs === undefined ? undefined : here(source, sample, level);
  if (ours === undefined) continue;
  done++;
  table[operator][ours ? (theirs ? 0 : 1) : theirs ? 2 : 3]++;
  if (!ours !== !theirs)
    console.log(`${ours ? `only zor (${ours})` : `only AddressSanitizer (${theirs})`}: ${label}`);
}
console.log(`\n| Operator | ${COLUMNS.join(' | ')} |`);
for (const [operator, counts] of Object.entries(table))
  console.log(`| ${operator} | ${counts.join(' | ')} |`);
