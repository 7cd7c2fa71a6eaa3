// Object files from earlier runs, each under a hash of all that went into it.
import { createHash } from 'node:crypto';
// prettier-ignore
import {
  mkdirSync, readFileSync, readdirSync, renameSync, rmSync, statSync, utimesSync, writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

const MOST_BYTES = 256 << 20;
/** Looking at every entry is slow, so one new entry in 16 does it. */
const PRUNING_KEY = /^0/;
const ENTRY_NAME = /^[\da-f]{32}\.v1/;

export function keyOf(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

function cacheFolder(): string {
  const named = process.env.XDG_CACHE_HOME ?? process.env.LOCALAPPDATA;
  return join(named && isAbsolute(named) ? named : join(homedir(), '.cache'), 'zor');
}

/** Keeps what was used last. */
function prune(folder: string): void {
  const entries = readdirSync(folder)
    .filter((name) => ENTRY_NAME.test(name))
    .map((name) => ({ path: join(folder, name), stats: statSync(join(folder, name)) }));
  let total = 0;
  for (const { path, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs))
    if ((total += stats.size) > MOST_BYTES) rmSync(path);
}

/** Whatever goes wrong with the cache, the file is compiled again. */
function ifPossible<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** An entry is a hash of its rest, the warnings, a zero byte, and the object file. */
function restore(entry: string, object: string): string | undefined {
  const bytes = readFileSync(entry);
  const rest = bytes.subarray(32);
  if (bytes.toString('latin1', 0, 32) !== keyOf(rest)) return undefined;
  writeFileSync(object, rest.subarray(rest.indexOf(0) + 1));
  ifPossible(() => utimesSync(entry, new Date(), new Date()));
  return rest.toString('utf8', 0, rest.indexOf(0));
}

/** Fills `object`, from the cache or else by `compile`, and returns the compiler's warnings. */
export async function cached(key: string, object: string, compile: () => Promise<string>): Promise<string> {
  const folder = cacheFolder();
  const entry = join(folder, `${key}.v1`);
  const remembered = ifPossible(() => restore(entry, object));
  if (remembered !== undefined) return remembered;

  const warnings = await compile();
  // Parallel runs may do this at once, so the entry appears whole or not at all.
  const partial = `${entry}.${process.pid}`;
  ifPossible(() => {
    const rest = Buffer.concat([Buffer.from(`${warnings}\0`), readFileSync(object)]);
    mkdirSync(folder, { recursive: true });
    writeFileSync(partial, Buffer.concat([Buffer.from(keyOf(rest)), rest]));
    renameSync(partial, entry);
    if (PRUNING_KEY.test(key)) prune(folder);
  });
  ifPossible(() => rmSync(partial, { force: true }));
  return warnings;
}
