import { existsSync } from 'node:fs';
import { refuse } from '../text/input-error.js';
import { didYouMean } from '../text/suggest.js';
import { BUILT_IN_CORES, CORE_NAMES } from '../timing/built-in-cores.js';
import type { Core } from '../timing/core.js';
import { INPUT_LIMITS, readInput } from './input-files.js';

/** A built-in core by its name, or a core file. */
export async function readCore(name: string): Promise<Core> {
  const builtIn = BUILT_IN_CORES.get(name);
  if (builtIn) return builtIn;
  if (!/[./\\]/.test(name) && !existsSync(name)) {
    const hint = didYouMean(name, CORE_NAMES) ?? `name ${CORE_NAMES.join(', ')}, or a YAML file`;
    refuse(`there is no core '${name}'`, hint);
  }
  const { parseCore } = await import('../timing/core-file.js');
  return parseCore(readInput(name, INPUT_LIMITS.yaml), name);
}
