// Runs each bug of programs/gallery, and its fixed twin, on the object machine, on the flat machine and under
// the host's AddressSanitizer, and prints what happened. Arguments pick the bugs whose names contain them.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const GALLERY = 'programs/gallery';
const STEP_LIMIT = '50000000';
const HOST_MILLISECONDS = 30_000;
const [UNNOTICED, CRASH, UNAVAILABLE] = ['-', 'crash', 'unavailable'];
const zor = join(process.env.ZOR_DIST ?? 'dist', 'zor.js');
const scratch = mkdtempSync(join(tmpdir(), 'zor-gallery-'));

function run(command, args, options = {}) {
  return new Promise((resolve) => {
    execFile(command, args, options, (error, stdout, stderr) => resolve({ failed: !!error, stdout, stderr }));
  });
}

async function simulate(name, flat) {
  const report = join(scratch, `${name}.json`);
  const flags = [...(flat ? ['--flat'] : []), '--max-steps', STEP_LIMIT, '--report', report];
  rmSync(report, { force: true });
  const { failed, stdout, stderr } = await run(process.execPath, [
    zor,
    'run',
    `${GALLERY}/${name}.c`,
    ...flags,
  ]);
  let result;
  try {
    result = JSON.parse(readFileSync(report, 'utf8'));
  } catch {
    throw new Error(stderr);
  }
  if (result.status === 'limit') return { verdict: 'hangs' };
  if (result.fault) return { verdict: flat ? CRASH : result.fault.name };
  return { verdict: UNNOTICED, output: failed ? undefined : stdout };
}

async function sanitize(name) {
  const program = join(scratch, name);
  const flags = ['-O0', '-g', '-w', '-fsanitize=address', `${GALLERY}/${name}.c`, '-o', program];
  if ((await run(process.env.CC ?? 'cc', flags)).failed) return { verdict: UNAVAILABLE };
  const env = { ASAN_OPTIONS: 'detect_stack_use_after_return=1:detect_leaks=0:symbolize=0' };
  const { failed, stdout, stderr } = await run(program, [], { env, timeout: HOST_MILLISECONDS });
  const kind = /SUMMARY: AddressSanitizer: (\S+)/.exec(stderr)?.[1];
  if (!failed) return { verdict: UNNOTICED, output: stdout };
  return { verdict: kind === undefined || /^[A-Z]+$/.test(kind) ? CRASH : kind };
}

async function measure(name) {
  const everywhere = async (each) => [
    await simulate(each, false),
    await simulate(each, true),
    await sanitize(each),
  ];
  const bug = await everywhere(name);
  const twin = (await everywhere(`${name}.fixed`)).filter(({ verdict }) => verdict !== UNAVAILABLE);
  const clean = twin.every(({ output }) => output !== undefined && output === twin[0].output);
  return [name, ...bug.map(({ verdict }) => verdict), clean ? 'clean' : 'FAILS'];
}

function print(rows) {
  const count = (label, test) => [
    label,
    ...[1, 2, 3].map((column) => String(rows.filter((row) => test(row[column])).length)),
    '',
  ];
  const isCrash = (verdict) => verdict === CRASH || verdict === 'hangs';
  const heading = ['Bug', 'Object machine', 'Flat machine', 'AddressSanitizer', 'Fixed twin'];
  const table = [
    heading,
    ...rows,
    count('**Named**', (verdict) => ![UNNOTICED, UNAVAILABLE].includes(verdict) && !isCrash(verdict)),
    count('**Crashed or hung**', isCrash),
    count('**Unnoticed (-)**', (verdict) => verdict === UNNOTICED),
  ];
  const widths = heading.map((_, column) => Math.max(...table.map((row) => row[column].length)));
  table.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const row of table)
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}

const wanted = process.argv.slice(2);
const names = readdirSync(GALLERY)
  .filter((file) => file.endsWith('.fixed.c'))
  .map((file) => file.slice(0, -'.fixed.c'.length))
  .filter((name) => wanted.length === 0 || wanted.some((part) => name.includes(part)))
  .sort();
const rows = [];
const waiting = names.entries();

async function work() {
  for (const [index, name] of waiting) {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${index + 1} of ${names.length}: ${name}`);
    rows[index] = await measure(name);
  }
}

const outcomes = await Promise.allSettled(Array.from({ length: availableParallelism() }, work));
rmSync(scratch, { recursive: true, force: true });
if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
const problem =
  names.length === 0 ? 'no bug has such a name' : outcomes.find(({ reason }) => reason)?.reason.message;
if (problem) console.error(problem);
else print(rows);
process.exitCode = problem || rows.some((row) => row.at(-1) !== 'clean') ? 1 : 0;
