// Parameters that are each right may still make no core.
import { grouped } from '../text/numbers.js';
import { didYouMean } from '../text/suggest.js';
import { CACHE_NAMES, ROLES, stageNumbers, type Core, type Role, type SectionName } from './core.js';

export interface Clash {
  readonly section: SectionName;
  /** Those that take part, the likeliest culprit first. */
  readonly keys: readonly string[];
  readonly message: string;
  readonly hint?: string;
}

/** Each snapshot of the debugger copies a word for each line. */
const MOST_LINES = 2 ** 18;

/** The first may not come after the second. */
const ORDER: readonly (readonly [Role, Role])[] = [
  ['execute', 'memory'],
  ['memory', 'attribute'],
  ['execute', 'branch'],
  ['jump', 'branch'],
  ['predict', 'branch'],
];

function pipelineClash(core: Core): Omit<Clash, 'section'> | undefined {
  const { pipeline } = core;
  const at = stageNumbers(core);
  const lost = ROLES.find((role) => at[role] < 0);
  if (lost) {
    return {
      keys: [lost, 'stages'],
      message: `${lost} names the stage '${pipeline[lost]}', which this pipeline does not have`,
      hint:
        didYouMean(pipeline[lost], pipeline.stages) ?? `set ${lost} to one of ${pipeline.stages.join(', ')}`,
    };
  }
  if (at.execute === 0)
    return {
      keys: ['execute', 'stages'],
      message: 'the first stage fetches, so execute must name a later one',
    };
  const [early, late] = ORDER.find(([first, second]) => at[first] > at[second]) ?? [];
  if (!early || !late) return undefined;
  return {
    keys: [late, early, 'stages'],
    message: `the ${late} stage (${pipeline[late]}) cannot come before the ${early} stage (${pipeline[early]})`,
    hint: 'they may be the same stage',
  };
}

export function clashIn(core: Core): Clash | undefined {
  const clash = pipelineClash(core);
  if (clash) return { section: 'pipeline', ...clash };
  for (const section of CACHE_NAMES) {
    const { size, line, ways } = core[section];
    if (size === 'perfect') continue;
    const keys = ['size', 'line', 'ways'];
    if (size < line * ways) {
      const message = `${section} has ${grouped(size)} bytes, too few for ${ways} ways of ${line} bytes`;
      return { section, keys, message, hint: `the least size for those is ${line * ways}` };
    }
    if (size / line > MOST_LINES) {
      const message = `${section} has ${grouped(size / line)} lines, and the limit is ${grouped(MOST_LINES)}`;
      return { section, keys, message, hint: 'size: perfect is a cache that never misses' };
    }
  }
  return undefined;
}
