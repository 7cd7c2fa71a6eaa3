import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished } from 'vitest';
import { npmInstall } from '../../scripts/npm-install.js';
import { lacks, scratchFolder } from '../support/tools.js';

const scratch = scratchFolder('zor-install-');

async function install(wanted, { breaks = 0, versionLists = [['1.0.0']] }) {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  mkdirSync(join(cwd, 'package'));
  writeFileSync(join(cwd, 'package/package.json'), '{ "name": "tiny", "version": "1.0.0" }');
  writeFileSync(join(cwd, 'package.json'), '{}');
  const tarball = execFileSync('tar', ['czf', '-', 'package'], { cwd });
  const workerData = { tarball, breaks, versionLists };
  const registry = new Worker(new URL('flaky-registry.js', import.meta.url), { workerData });
  onTestFinished(() => registry.terminate());
  const [port] = await once(registry, 'message');

  const notices = [];
  const flags = [
    `--registry=http://127.0.0.1:${port}`,
    '--noproxy=127.0.0.1',
    `--cache=${join(cwd, 'cache')}`,
  ];
  const { status, output } = await npmInstall(
    ['install', wanted, `--prefix=${cwd}`, '--no-update-notifier', ...flags],
    {
      cwd,
      pauses: [0, 0],
      log: (notice) => notices.push(notice),
    },
  );
  const installed = existsSync(join(cwd, 'node_modules/tiny/package.json'));
  return { failed: status !== 0, installed, retries: notices.length, output };
}

describe.skipIf(lacks('tar'))('installing dependencies', () => {
  it('goes on after downloads that break off', async () => {
    expect(await install('tiny@1.0.0', { breaks: 2 })).toMatchObject({
      failed: false,
      installed: true,
      retries: 2,
    });
  });

  it("gives up in the end, with npm's own words", async () => {
    const output = expect.stringContaining('ECONNRESET');
    expect(await install('tiny@1.0.0', { breaks: Infinity })).toEqual({
      failed: true,
      installed: false,
      retries: 2,
      output,
    });
  });

  it('does not repeat a refusal', async () => {
    expect(await install('other', {})).toMatchObject({ failed: true, retries: 0 });
  });

  it('asks the registry again when the list of versions is out of date', async () => {
    const versionLists = [['0.9.0'], ['0.9.0', '1.0.0']];
    expect(await install('tiny@1.0.0', { versionLists })).toMatchObject({ failed: false, installed: true });
  });
});
