// The two things that can find a mutant. Each first runs once with markers, and then only what reaches the mutant.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { rewrite } from './rewrite.js';

/** Quick ones that run the machine in their own process. A test that starts `zor` gets the build, which has no mutant. */
export const TEST_FILES = [
  'test/{machine,gc,translate}/*.test.ts',
  'test/files/services.test.ts',
  'test/debug/{motions,time-travel}.test.ts',
  'test/flat/flat.test.ts',
  'test/float/machine.test.ts',
  'test/vector/{fast-paths,objects}.test.ts',
  'test/check/{verifier,rare-guards}.test.ts',
];

function node(folder, job, args, timeout) {
  const path = join(folder, 'job.json');
  writeFileSync(path, JSON.stringify(job));
  const env = { ...process.env, ZOR_MUTATE_JOB: path, NO_COLOR: '1' };
  const result = spawnSync(process.execPath, args, {
    env,
    timeout,
    killSignal: 'SIGKILL',
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return {
    failed: result.status !== 0,
    hung: result.error?.code === 'ETIMEDOUT' || result.stderr.includes('ERR_SCRIPT_EXECUTION_TIMEOUT'),
    text: result.stdout + result.stderr,
  };
}

/** As `zor stress` sets its workers up. */
// prettier-ignore
const V8_FLAGS = [
  '--max-semi-space-size=32', '--max-old-space-size=1024', '--max-inlined-bytecode-size-cumulative=150',
  '--no-allocation-site-pretenuring',
];

async function runCampaign(folder, job, timeout) {
  const outfile = join(folder, 'campaign.mjs');
  const mutate = ({ onLoad }) =>
    onLoad({ filter: new RegExp(job.mutant ? basename(job.mutant.path) : '\\.ts$') }, ({ path }) => ({
      loader: 'ts',
      contents: rewrite(path, readFileSync(path, 'utf8'), job),
    }));
  await build({
    entryPoints: ['scripts/mutate/campaign.js'],
    ...{ bundle: true, platform: 'node', format: 'esm', minifySyntax: true, logLevel: 'silent', outfile },
    plugins: [{ name: 'mutate', setup: mutate }],
  });
  return node(folder, job, [...V8_FLAGS, outfile], timeout);
}

function runTests(folder, job, timeout, all) {
  const files = job.cases ? [...new Set(job.cases.map((name) => name.split(' ')[0]))] : all;
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'scripts/mutate/vitest.config.js'];
  return node(folder, { ...job, files }, vitest, timeout);
}

/** A mutant that takes this many times as long as the whole run with markers hangs. */
const PATIENCE = 3;

async function judgeWith(run, folder, markers, cases, evidence) {
  const log = join(folder, 'reached.jsonl');
  writeFileSync(log, '');
  const started = Date.now();
  const whole = await run(folder, { markers, cases, log });
  if (whole.failed) throw new Error(`it fails without any mutant:\n${whole.text}`);
  const timeout = PATIENCE * (Date.now() - started) + 10_000;
  const rows = readFileSync(log, 'utf8').trim().split('\n').map(JSON.parse);
  return async (mutant) => {
    const reaching = rows
      .filter(([, ids]) => mutant.runsOnce || ids.includes(mutant.id))
      .map(([name]) => name);
    if (reaching.length === 0) return { found: false, how: 'not reached' };
    const { failed, hung, text } = await run(folder, { mutant, cases: reaching }, timeout);
    return {
      found: failed,
      how: hung
        ? 'hangs'
        : failed
          ? (evidence.exec(text)?.[1] ?? 'crashes')
          : `reached by ${reaching.length}`,
    };
  };
}

export const stressJudge = (folder, mutants, programs) =>
  judgeWith(
    runCampaign,
    folder,
    mutants,
    Array.from({ length: programs }, (_, at) => at + 1),
    /^(program \d+)$/m,
  );

export const testJudge = (folder, mutants, files) =>
  judgeWith(
    (_, job, timeout) => runTests(folder, job, timeout, files),
    folder,
    mutants,
    undefined,
    /FAIL +(\S+)/,
  );
