import type { Timing } from '../run/machine.js';
import { refuse } from '../text/input-error.js';
import { didYouMean } from '../text/suggest.js';
import { BUILT_IN_CORES, CORE_NAMES } from './built-in-cores.js';
import { parseCore } from './core-file.js';
import { timingOf } from './timing.js';

/** For the `timing` option: a built-in core by its name, or a core file. Throws an InputError if it will not do. */
export function createTiming(
  core: string | { readonly name: string; readonly text: string | Uint8Array },
): Timing {
  if (typeof core !== 'string') return timingOf(parseCore(core.text, core.name));
  return timingOf(
    BUILT_IN_CORES.get(core) ?? refuse(`there is no core '${core}'`, didYouMean(core, CORE_NAMES)),
  );
}
