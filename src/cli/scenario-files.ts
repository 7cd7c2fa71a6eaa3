// Finds scenario files, and builds the programs that they name.
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { parseScenarios, type Overrides, type Scenario } from '../check/scenario/parse.js';
import type { Program } from '../load/program.js';
import { InputError, type Diagnostic } from '../text/input-error.js';
import { INPUT_LIMITS, readInput } from './input-files.js';
import { assembleFiles, loadProgram, type ProgramOptions } from './load-program.js';
import { findSample } from './samples.js';
import { causeOf } from './terminal.js';

function yamlFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        return entry.isDirectory() ? yamlFilesIn(path) : /\.ya?ml$/i.test(path) ? [path] : [];
      });
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError({ file: folder, message: `cannot read it: ${causeOf(error)}` });
  }
}

function scenarioFilesAt(given: string): string[] {
  const path = findSample(given) ?? given;
  if (!existsSync(path) || !statSync(path).isDirectory()) {
    if (!/\.(s|s3|asm|c|elf)$/i.test(path)) return [path];
    throw new InputError({
      file: path,
      message: 'this is a program, and zor test takes YAML scenarios',
      hint: "'zor help test' shows one",
    });
  }
  const files = yamlFilesIn(path);
  if (files.length > 0) return files;
  throw new InputError({
    file: path,
    message: 'there are no scenarios in this folder',
    hint: 'their names end in .yaml or .yml',
  });
}

/** A scenario written on Windows may part its folders with backslashes. */
function besideScenario({ file }: Scenario, path: string): string {
  return isAbsolute(path) ? path : join(dirname(file), path.replaceAll('\\', '/'));
}

function checkProgramFiles(scenario: Scenario): void {
  if (!('files' in scenario.program)) return;
  for (const { path, place } of scenario.program.files) {
    try {
      readInput(besideScenario(scenario, path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [{ file, message, hint }] = error.diagnostics;
      throw new InputError({ ...place, message: `${file}: ${message}`, hint });
    }
  }
}

/** Reports the mistakes of all the files together, before anything runs. */
export function readScenarios(paths: readonly string[], overrides: Overrides): Scenario[] {
  const mistakes: Diagnostic[] = [];
  const scenarios = [...new Set(paths.flatMap(scenarioFilesAt))].flatMap((file) => {
    try {
      const found = parseScenarios(readInput(file, INPUT_LIMITS.yaml), file, overrides);
      new Map(found.map((scenario) => [scenario.program, scenario])).forEach(checkProgramFiles);
      return found;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      mistakes.push(...error.diagnostics);
      return [];
    }
  });
  if (mistakes.length > 0) throw new InputError(mistakes);
  return scenarios;
}

async function compileSource(source: string, file: string, options: ProgramOptions): Promise<Program> {
  const folder = mkdtempSync(join(tmpdir(), 'zor-scenario-'));
  try {
    const path = join(folder, 'source.c');
    writeFileSync(path, `#line 1 ${JSON.stringify(resolve(file))}\n${source}`);
    return await loadProgram([path], { ...options, I: [dirname(file), ...(options.I ?? [])] });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The runs of a matrix mostly share one program, so the last is kept. */
export class ProgramBuilder {
  private last?: { readonly key: string; readonly program: Promise<Program> };

  constructor(private readonly flags: ProgramOptions) {}

  programOf(scenario: Scenario): Promise<Program> {
    const { program, file, settings } = scenario;
    const options = {
      ...this.flags,
      O: scenario.optimisation,
      flat: settings.flat,
      isa: settings.isa,
      dialect: settings.dialect,
      rules: settings.rules,
      rule: settings.rule,
    };
    const paths = 'files' in program ? program.files.map(({ path }) => besideScenario(scenario, path)) : [];
    const key = JSON.stringify([file, 'files' in program ? paths : program, options]);
    const build = (): Promise<Program> => {
      if ('files' in program) return loadProgram(paths, options);
      if (program.language === 'c') return compileSource(program.source, file, options);
      return assembleFiles([{ name: file, text: program.source }], options);
    };
    if (this.last?.key !== key) this.last = { key, program: build() };
    return this.last.program;
  }
}
