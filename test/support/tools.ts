import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const zorPath = join(root, process.env.ZOR_DIST ?? 'dist', 'zor.js');

/** For `describe.skipIf`: true when a tool is not installed. Under CI that is a failure instead. */
export function lacks(...tools) {
  const missing = tools.filter((tool) => spawnSync(tool, ['--version']).error);
  if (missing.length > 0 && process.env.CI) throw new Error(`CI needs ${missing.join(', ')}`);
  return missing.length > 0;
}

/** A folder that is removed after the tests of the calling file. Call it outside any test. */
export function scratchFolder(prefix = 'zor-test-') {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the built command. */
export function zor(args, options = {}) {
  return spawnSync(process.execPath, [zorPath, ...args], {
    cwd: root,
    encoding: 'utf8',
    input: '',
    maxBuffer: 1 << 28,
    ...options,
  });
}
