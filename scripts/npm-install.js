// npm asks again when a request fails, but gives up when a download breaks off half-way.
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';

const BROKEN_CONNECTION =
  /\bcode (ECONNRESET|ETIMEDOUT|EIDLETIMEOUT|ERR_SOCKET_TIMEOUT|EPIPE|EAI_AGAIN|EINTEGRITY|FETCH_ERROR|E429|E5\d\d)\b/;
const VERSION_NOT_LISTED = /\bcode ETARGET\b/;
const PAUSES_IN_SECONDS = [1, 2, 5, 10, 20, 40, 60];

/**
 * Runs an npm command that downloads, again after each broken connection, and gives its last status and output.
 * It prefers npm's cache, so each try goes on from where the last one stopped.
 */
export async function npmInstall(words, { pauses = PAUSES_IN_SECONDS, log = console.error, ...options }) {
  const attempt = (cacheFlag) => {
    const { status, stdout, stderr, error } = spawnSync(
      'npm',
      [...words, cacheFlag, '--no-audit', '--no-fund'],
      {
        encoding: 'utf8',
        shell: process.platform === 'win32',
        ...options,
      },
    );
    return { status: status ?? 1, output: error?.message ?? stdout + stderr };
  };
  for (let tries = 0; ; tries++) {
    let result = attempt('--prefer-offline');
    // The cached list of a package's versions may be older than the lock file.
    if (VERSION_NOT_LISTED.test(result.output)) result = attempt('--prefer-online');
    const cause = BROKEN_CONNECTION.exec(result.output)?.[1];
    if (result.status === 0 || !cause || tries === pauses.length) return result;
    log(`A download failed (${cause}). Trying again in ${pauses[tries]} s…`);
    await sleep(pauses[tries] * 1000);
  }
}
