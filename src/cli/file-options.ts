// `--dir` and `--env`, and the hint that `--dir` is missing.
import { Option, type Command } from 'commander';
import { realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { HOME, type Mount } from '../core/files/tree.js';
import { isWithin, textOfPath } from '../core/files/volume.js';
import type { Surroundings } from '../run/outside.js';
import { InputError, refuse } from '../text/input-error.js';
import { printable } from '../text/printable.js';
import { HostFolder, guestPath } from './host-folder.js';
import { causeOf } from './terminal.js';

export interface FileOptions {
  readonly dir?: readonly string[];
  readonly env?: readonly string[];
  readonly inheritEnv?: boolean;
}

const HEADING = "The program's files and environment:";
const READ_ONLY = /:ro$/;

/** A program that probes the host for these is none the worse for not finding them. */
const SYSTEM_PATH = /^\/(dev|proc|sys)(\/|$)/;

export function addFileOptions(command: Command): Command {
  const repeatable = (flags: string, description: string): Option =>
    new Option(flags, `${description} (repeatable)`)
      .argParser((value, earlier: string[] = []) => [...earlier, value])
      .helpGroup(HEADING);
  return command
    .addOption(
      repeatable('--dir <FOLDER[:ro]>', 'give it a folder, with :ro only to read; it starts in the first'),
    )
    .addOption(repeatable('--env <NAME=VALUE>', 'set an environment variable'))
    .addOption(new Option('--inherit-env', "give it zor's own environment").helpGroup(HEADING));
}

function mountOf(given: string): Mount {
  const folder = given.replace(READ_ONLY, '');
  const mistake = (cause: string): InputError =>
    new InputError({ file: folder, message: `--dir cannot give it: ${cause}` });
  if (folder === '') refuse('--dir takes the name of a folder');
  let real: string;
  try {
    real = realpathSync.native(folder);
  } catch (error) {
    throw mistake(causeOf(error));
  }
  if (!statSync(real).isDirectory()) throw mistake('it is not a folder');
  const [path, alias] = [real, resolve(folder)].map(guestPath);
  return { path, alias, volume: new HostFolder(path), readOnly: folder !== given };
}

function variableOf(given: string): [string, string] {
  const split = given.indexOf('=');
  if (split < 1) refuse(`--env takes NAME=VALUE, not '${given}'`);
  return [given.slice(0, split), given.slice(split + 1)];
}

function statusOnHost(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

const quoted = (word: string): string =>
  /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export class HostFiles {
  /** About the first file that the program missed, and that the host has. */
  hint?: string;
  readonly surroundings: Surroundings;
  private readonly folders: readonly Mount[];
  private readonly start?: string;

  constructor({ dir = [], env = [], inheritEnv }: FileOptions) {
    this.folders = dir.map(mountOf);
    this.start = dir.length > 0 ? realpathSync.native(dir[0].replace(READ_ONLY, '')) : undefined;
    this.surroundings = {
      folders: this.folders,
      environment: {
        ...(inheritEnv && (process.env as Record<string, string>)),
        ...Object.fromEntries(env.map(variableOf)),
      },
      onMissingFile: (path, opening) => void (this.hint ??= this.hintFor(textOfPath(path), opening)),
    };
  }

  private hintFor(asked: string, opening: boolean): string | undefined {
    // The program may have made a relative path absolute.
    const wasRelative = !this.start && asked.startsWith(`${HOME}/`) && !statusOnHost(asked);
    const path = wasRelative ? asked.slice(HOME.length + 1) : asked;
    if (path === '' || SYSTEM_PATH.test(path) || (!opening && isAbsolute(path))) return undefined;
    const flags = this.foldersFor(path).map((folder) => `--dir ${quoted(folder)}`);
    if (flags.length === 0) return undefined;
    const order = this.start && !statusOnHost(resolve(this.start, path)) ? ', before the others,' : '';
    return printable(
      `hint: the program looked for '${path}', which is outside its files; ${flags.join(' ')}${order} would give it`,
    );
  }

  /** None if the host has no such file, or the program missed it for another reason. */
  private foldersFor(path: string): string[] {
    const here = realpathSync.native('.');
    const start = [this.start ?? here, here].find((folder) => statusOnHost(resolve(folder, path)));
    if (start === undefined) return [];
    const real = realpathSync.native(resolve(start, path));
    const mustMove = !isAbsolute(path) && start !== this.start;
    const given = [...this.folders.map((mount) => mount.path), ...(mustMove ? [guestPath(here)] : [])];
    const holder = statusOnHost(real)?.isDirectory() ? real : dirname(real);
    return [
      ...(mustMove ? ['.'] : []),
      ...(given.some((folder) => isWithin(guestPath(real), folder))
        ? []
        : [isAbsolute(path) ? holder : relative(here, holder) || '.']),
    ];
  }
}
