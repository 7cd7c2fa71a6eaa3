// What can be wrong with a plug-in, and where in its file.
import { InputError, type Diagnostic } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import type { Plugin } from './plugin-api.js';

const PLUGIN_VERSION = 1;

// prettier-ignore
const METHODS: readonly (keyof Plugin)[] = [
  'start', 'retire', 'access', 'allocate', 'free', 'reclaim', 'box', 'key', 'push', 'pop', 'call', 'return', 'fault',
  'collect', 'report',
];

/** Thrown by zor on a plug-in's behalf, so the stack's first places are zor's own. */
export class MisuseError extends Error {}

/** A member that the plug-in's file declares is at fault. */
export class MalformedPlugin extends InputError {
  constructor(
    diagnostic: Diagnostic,
    readonly member?: string,
  ) {
    super(diagnostic);
  }
}

function membersOf(plugin: object): string[] {
  const inherited = Object.getPrototypeOf(plugin) as object | null;
  const own = Object.getOwnPropertyNames(plugin).filter((name) => name !== 'constructor');
  return inherited && inherited !== Object.prototype ? [...own, ...membersOf(inherited)] : own;
}

export function checkedPlugin(value: unknown, label: string): Plugin {
  const malformed = (problem: string, member?: string, hint?: string): MalformedPlugin =>
    new MalformedPlugin({ message: `${label} ${problem}`, hint }, member);
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw malformed(
      'must be an object with methods',
      undefined,
      'for example: export default { access(event) { … } }',
    );
  const plugin = value as Record<string, unknown>;
  if ((plugin.version ?? PLUGIN_VERSION) !== PLUGIN_VERSION)
    throw malformed(
      `is for version ${String(plugin.version)} of the interface, and this zor has ${PLUGIN_VERSION}`,
      'version',
    );
  if (typeof (plugin.name ?? '') !== 'string') throw malformed('has a name that is not text', 'name');
  for (const member of membersOf(plugin)) {
    const isMethod = typeof plugin[member] === 'function';
    const known = METHODS.includes(member as keyof Plugin);
    if (known && !isMethod && plugin[member] !== undefined)
      throw malformed(`has a '${member}' that is no function`, member);
    // A misspelt method would leave a rule unchecked in silence.
    if (known || !isMethod || member.startsWith('_')) continue;
    const hint =
      didYouMean(member, METHODS) ?? `the methods are ${METHODS.join(', ')}; start a helper's name with _`;
    throw malformed(`has a method '${member}', which no event calls`, member, hint);
  }
  return value;
}

export function checkSynchronous(result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new Error('it is async, and the machine cannot wait');
}

/** The places in an error's stack, from the innermost. Node's own have no folder in their names. */
export function placesInStack(thrown: unknown): Pick<Diagnostic, 'file' | 'line' | 'column'>[] {
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  return Array.from(
    stack.matchAll(/(?:^ +at (?:.* \()?|@)(?!node:)(\S*[\\/].*?):(\d+):(\d+)\)?$/gm),
    ([, file, line, column]) => ({
      file,
      line: Number(line),
      column: Number(column),
    }),
  );
}

export class PluginFailure extends InputError {
  constructor(
    diagnostic: Diagnostic,
    readonly plugin: string,
    readonly hook: string,
    readonly thrown: unknown,
  ) {
    super(diagnostic);
  }
}

export function pluginFailure(name: string, hook: string, thrown: unknown): PluginFailure {
  const cause = thrown instanceof Error ? thrown.message : String(thrown);
  const places = placesInStack(thrown);
  const own = placesInStack(new Error()).map(({ file }) => file);
  const place =
    thrown instanceof MisuseError ? places.find(({ file }) => file !== places[0].file) : places.at(0);
  const where = place?.file === own[0] ? {} : place;
  return new PluginFailure(
    { ...where, message: `the plug-in ${name} failed in ${hook}: ${cause}` },
    name,
    hook,
    thrown,
  );
}
