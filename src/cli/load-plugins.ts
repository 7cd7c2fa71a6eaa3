// `--plugin FILE`. A plug-in is the user's own code, so nothing but a command line names one.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Plugin } from '../run/observers/plugin-api.js';
import {
  MalformedPlugin,
  PluginFailure,
  checkedPlugin,
  placesInStack,
} from '../run/observers/plugin-mistakes.js';
import { decodeText } from '../text/decode-text.js';
import { InputError, type Diagnostic } from '../text/input-error.js';
import { readProgramFile } from './load-program.js';

type Where = Pick<Diagnostic, 'file' | 'line' | 'column'>;

/** Node tells where a module fails to parse or link only when that ends a process. None of it has run by then. */
function placeOfSyntaxError(url: string): Where | undefined {
  const { stderr } = spawnSync(
    process.execPath,
    ['--input-type=module', '-e', `import ${JSON.stringify(url)}`],
    { encoding: 'utf8' },
  );
  const [, file, line] = /^((?:file:|\/|\w:\\).*):(\d+)$/m.exec(stderr) ?? [];
  return file ? { file, line: Number(line) } : undefined;
}

export class PluginFile {
  plugin!: Plugin;
  private readonly url: string;
  private readonly lines: readonly string[];

  private constructor(
    private readonly path: string,
    text: string,
  ) {
    this.url = pathToFileURL(realpathSync(path)).href;
    this.lines = text.split('\n');
  }

  static async load(path: string): Promise<PluginFile> {
    const { name, text } = await readProgramFile(path);
    const file = new PluginFile(name, decodeText(text, name));
    if (text[0] >= 0xfe || text.subarray(0, 2).includes(0))
      throw new InputError({ file: name, line: 1, message: 'a plug-in must be saved as UTF-8' });
    await file.import();
    return file;
  }

  private async import(): Promise<void> {
    let exported: unknown;
    try {
      exported = ((await import(this.url)) as { default?: unknown }).default;
    } catch (thrown) {
      const cause = (thrown instanceof Error ? thrown.message : String(thrown)).replace(
        / imported from .*/s,
        '',
      );
      const missing = /^Cannot find \w+ '(.*)'/.exec(cause)?.[1];
      const place = missing
        ? this.lineWith(basename(missing))
        : (this.ownPlaceIn(thrown) ??
          (thrown instanceof SyntaxError ? placeOfSyntaxError(this.url) : undefined));
      throw this.error(place, `the plug-in cannot be loaded: ${cause}`);
    }
    try {
      this.plugin = checkedPlugin(exported, "the plug-in's default export");
    } catch (thrown) {
      if (!(thrown instanceof MalformedPlugin)) throw thrown;
      const [{ message, hint }] = thrown.diagnostics;
      throw this.error(this.lineWith(thrown.member ?? 'export'), message, hint);
    }
    if (this.plugin.name === undefined)
      Reflect.set(this.plugin, 'name', basename(this.path).replace(/\.\w+$/, ''));
  }

  /** The same failure, told at its line of this file. */
  explain({ diagnostics: [{ message }], hook, thrown }: PluginFailure): InputError {
    return this.error(this.ownPlaceIn(thrown) ?? this.lineWith(hook), message);
  }

  private ownPlaceIn(thrown: unknown): Where | undefined {
    return placesInStack(thrown).find(({ file }) => file === this.url || file === fileURLToPath(this.url));
  }

  private lineWith(word: string): Where {
    const hasWord = (line: string): boolean =>
      !/^\s*(\/\/|\/?\*)/.test(line) && line.split(/[^\w.$-]+/).includes(word);
    return { line: Math.max(0, this.lines.findIndex(hasWord)) + 1 };
  }

  private error(
    { file = this.url, line = 1, column }: Where = {},
    message: string,
    hint?: string,
  ): InputError {
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    if (path !== fileURLToPath(this.url))
      return new InputError({ file: relative('.', path), line, message, hint });
    return new InputError({ file: this.path, line, column, sourceLine: this.lines[line - 1], message, hint });
  }
}

/** Loads the plug-ins, and words any failure of theirs during `work`. */
export async function withPlugins<Result>(
  paths: readonly string[],
  work: (plugins: Plugin[]) => Promise<Result>,
): Promise<Result> {
  const files: PluginFile[] = [];
  for (const path of paths) files.push(await PluginFile.load(path));
  try {
    return await work(files.map(({ plugin }) => plugin));
  } catch (thrown) {
    if (!(thrown instanceof PluginFailure)) throw thrown;
    const named = files.find(({ plugin }, index) => (plugin.name ?? `plugins[${index}]`) === thrown.plugin);
    throw named?.explain(thrown) ?? thrown;
  }
}
