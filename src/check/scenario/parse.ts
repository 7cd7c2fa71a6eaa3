import { RULES } from '../../objects/rules.js';
import { createFileSystem } from '../../run/file-system.js';
import { mistakeInVariable } from '../../run/outside.js';
import { checkTogether } from '../../run/settings/config.js';
import { chosenRules, kebabCase, mergeSettings, type MachineSettings } from '../../run/settings/settings.js';
import { YamlFile, withCamelCaseKeys, type YamlPath } from '../../run/settings/yaml-file.js';
import { InputError, type Diagnostic } from '../../text/input-error.js';
import { grouped } from '../../text/numbers.js';
import { SCENARIO_FILE, TEXT_KEYS, type Entry, type Expectations } from './schema.js';

const LARGEST_MATRIX = 1000;
const C_MAIN = /^[ \t]*(int|void)\s+main\s*\(/m;

type Where = Omit<Diagnostic, 'message'>;

type ScenarioProgram =
  | { readonly files: readonly { readonly path: string; readonly place: Where }[] }
  | {
      /** Blank lines and indentation come before it, so that messages about it point into the scenario's file. */
      readonly source: string;
      readonly linesBefore: number;
      readonly language: 'assembly' | 'c';
    };

/** One run: an entry of a file, with one combination of its matrix. */
export interface Scenario {
  readonly name: string;
  readonly file: string;
  readonly line?: number;
  readonly program: ScenarioProgram;
  readonly optimisation?: string;
  readonly arguments: readonly string[];
  readonly input: string;
  readonly environment: Readonly<Record<string, string>>;
  readonly files: Readonly<Record<string, string | Uint8Array>>;
  readonly settings: MachineSettings;
  readonly expect: Expectations;
}

/** What the command line fixes. */
export type Overrides = MachineSettings & { readonly optimisation?: string };

type Combination = Record<string, unknown>;

/** A setting or a rule, by its name in the file, and its values. */
type Axis = [key: string, values: unknown[]];

const isRule = (key: string): boolean => Object.hasOwn(RULES, key);

function axesOf({ rule = {}, ...settings }: Entry['matrix'] = {}): Axis[] {
  return [...Object.entries(settings), ...Object.entries(rule)] as Axis[];
}

function fixes(settings: MachineSettings, key: string): boolean {
  return Object.entries(isRule(key) ? chosenRules(settings) : settings).some(
    ([name, value]) => value !== undefined && kebabCase(name) === key,
  );
}

function settingsOf(combination: Combination): Overrides {
  const entries = Object.entries(combination);
  const rule = entries.filter(([key]) => isRule(key));
  const settings = withCamelCaseKeys(Object.fromEntries(entries.filter(([key]) => !isRule(key))));
  return rule.length > 0 ? { ...settings, rule: Object.fromEntries(rule) } : settings;
}

class EntryReader {
  private readonly entry: Entry;
  private readonly axes: readonly Axis[];

  constructor(
    private readonly yaml: YamlFile,
    shared: Entry,
    private readonly own: Entry,
    private readonly path: YamlPath,
  ) {
    const hasProgram = own.program !== undefined || own.source !== undefined;
    // What the entry fixes, a shared matrix does not vary.
    const fixed = { ...own.machine, optimisation: own.optimisation } as MachineSettings;
    const varied = axesOf(shared.matrix).filter(([key]) => !fixes(fixed, key));
    this.axes = Object.entries({ ...Object.fromEntries(varied), ...Object.fromEntries(axesOf(own.matrix)) });
    this.entry = {
      ...shared,
      ...(hasProgram && { program: undefined, source: undefined }),
      ...own,
      machine: mergeSettings<Record<string, unknown> & MachineSettings>(
        shared.machine ?? {},
        own.machine ?? {},
      ),
      environment: { ...shared.environment, ...own.environment },
      files: { ...shared.files, ...own.files },
      expect: { ...shared.expect, ...own.expect },
    };
  }

  scenarios(defaultName: string, overrides: Overrides): Scenario[] {
    const { entry, yaml } = this;
    const { file = '', line } = yaml.place(this.path);
    const common = {
      file,
      line,
      program: this.program(),
      expect: this.expectations(),
      arguments: entry.arguments ?? [],
      input: entry.input ?? '',
      environment: this.environment(),
      files: this.givenFiles(),
    };
    return this.combinations(overrides).map((combination) => {
      const chosen = mergeSettings<Overrides>(
        { optimisation: entry.optimisation },
        withCamelCaseKeys(entry.machine ?? {}),
        settingsOf(combination),
        overrides,
      );
      const { optimisation, ...settings } = chosen;
      checkTogether(settings, (message, hint) =>
        yaml.refuse(this.pathOf('gc' in combination ? 'matrix' : 'machine'), message, hint),
      );
      const label = Object.entries(combination)
        .map(([key, value]) => `${key}=${String(value) || 'none'}`)
        .join(', ');
      const name = (this.own.name ?? defaultName) + (label && ` [${label}]`);
      return { ...common, name, settings, optimisation };
    });
  }

  private pathOf(key: keyof Entry): YamlPath {
    return this.own[key] === undefined ? [key] : [...this.path, key];
  }

  private program(): ScenarioProgram {
    const yaml: YamlFile = this.yaml;
    const { program, source } = this.entry;
    if (program !== undefined && source !== undefined)
      yaml.refuse(this.pathOf('source'), 'a scenario takes program or source, not both');
    if (source !== undefined) return this.inlineProgram(source);
    if (program === undefined)
      yaml.refuse(
        this.path,
        'this scenario has no program',
        "name a file with 'program:', or write one under 'source: |'",
      );
    if (program.includes('\n'))
      yaml.refuse(
        this.pathOf('program'),
        'program takes the names of files',
        "write the program itself under 'source: |'",
      );
    return {
      files: [program]
        .flat()
        .map((path, index) => ({ path, place: yaml.place([...this.pathOf('program'), index]) })),
    };
  }

  private inlineProgram(source: string): ScenarioProgram {
    const path = this.pathOf('source');
    const { language } = this.entry;
    const { sourceLine = '', column = 1 } = this.yaml.place(path);
    // Joined lines would vanish into the first comment, and what is left may well run.
    if (sourceLine[column - 1] === '>')
      this.yaml.refuse(path, "'>' joins the program's lines into one", "write 'source: |'");
    if (language === undefined && C_MAIN.test(source))
      this.yaml.refuse(path, 'source is taken as assembly, and this is C', "add 'language: c'");
    return { ...this.yaml.inPlace(path, source), language: language ?? 'assembly' };
  }

  private refuseItem(key: 'environment' | 'files', name: string, message: string): never {
    this.yaml.refuse([...(Object.hasOwn(this.own[key] ?? {}, name) ? this.path : []), key, name], message);
  }

  private environment(): Scenario['environment'] {
    const { environment = {} } = this.entry;
    for (const [name, value] of Object.entries(environment)) {
      const mistake = mistakeInVariable(name, value);
      if (mistake) this.refuseItem('environment', name, mistake);
    }
    return environment;
  }

  private givenFiles(): Scenario['files'] {
    const { files = {} } = this.entry;
    const trial = createFileSystem();
    for (const [path, content] of Object.entries(files)) {
      try {
        trial.writeFile(path, content);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.refuseItem('files', path, error.diagnostics[0].message);
      }
    }
    return files;
  }

  private expectations(): Expectations {
    const { expect = {} } = this.entry;
    if (Object.keys(expect).length === 0) {
      this.yaml.refuse(
        this.path,
        'this scenario expects nothing, so it would prove nothing',
        "add 'expect:' with output, exit-code, fault, files, registers or stats",
      );
    }
    const endings = new Set(
      [expect.status, expect.fault && 'faulted', expect['exit-code'] !== undefined && 'exited'].filter(
        Boolean,
      ),
    );
    if (endings.size > 1) {
      this.yaml.refuse(
        this.pathOf('expect'),
        'a run ends in one way only',
        'expect an exit-code, or a fault, or status: limit',
      );
    }
    return expect;
  }

  /** A setting that the command line fixes is not varied. */
  private combinations(overrides: Overrides): Combination[] {
    const axes = this.axes.filter(([key]) => !fixes(overrides, key));
    const total = axes.reduce((product, [, values]) => product * values.length, 1);
    if (total > LARGEST_MATRIX) {
      this.yaml.refuse(
        this.pathOf('matrix'),
        `this matrix has ${grouped(total)} combinations, and the limit is ${grouped(LARGEST_MATRIX)}`,
      );
    }
    return axes.reduce<Combination[]>(
      (earlier, [key, values]) =>
        earlier.flatMap((combination) => values.map((value) => ({ ...combination, [key]: value }))),
      [{}],
    );
  }
}

/** Throws an InputError that points at the mistake. `overrides` win over the file's settings. */
export function parseScenarios(
  content: Uint8Array | string,
  fileName: string,
  overrides: Overrides = {},
): Scenario[] {
  const yaml = new YamlFile(content, fileName, TEXT_KEYS);
  if (yaml.isList)
    yaml.refuse([], 'the file must be a mapping of keys to values', "put the list under 'scenarios:'");
  const { scenarios, ...shared } = yaml.read(SCENARIO_FILE);
  const stem = shared.name ?? fileName.replace(/.*[\\/]|\.ya?ml$/gi, '');
  if (!scenarios) return new EntryReader(yaml, {}, shared, []).scenarios(stem, overrides);
  return scenarios.flatMap((entry, index) =>
    new EntryReader(yaml, shared, entry, ['scenarios', index]).scenarios(`${stem} ${index + 1}`, overrides),
  );
}
