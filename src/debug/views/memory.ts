// The flat machine's stand-ins for frames and objects.
import type { FlatHart } from '../../core/flat/hart.js';
import { hex } from '../../text/numbers.js';
import type { Atlas } from '../inspection/object-directory.js';
import { flatWord, variablesOf } from '../inspection/fields.js';
import { span, type Item, type Listing } from './text.js';
import { linksOf, valueSpans } from './values.js';

const LISTED_WORDS = 1024;

function wordItem(atlas: Atlas, address: number, label: string): Item {
  const value = flatWord(atlas.machine, address);
  return {
    lines: [[span(`${label}  `, 'faint'), ...(value ? valueSpans(atlas, value) : [])]],
    watch: { handle: { kind: 'memory', address }, field: { area: 'data', offset: 0 } },
    ...(value && linksOf(atlas, value)),
  };
}

export function memoryListing(atlas: Atlas, start: number): Listing {
  const { flat } = atlas.machine.hart as FlatHart;
  const left = flat.contains(start, 4) ? Math.floor((flat.start + flat.size - start) / 4) : 0;
  return {
    count: Math.min(LISTED_WORDS, left),
    item: (index) => wordItem(atlas, start + 4 * index, hex(start + 4 * index)),
  };
}

export function variableListing(atlas: Atlas): Listing {
  const variables = variablesOf(atlas.machine);
  const item = (index: number): Item => {
    const { name, address, size } = variables[index];
    return {
      ...wordItem(atlas, address, `${name.padEnd(12)} ${size} B`),
      opens: { kind: 'memory', address },
    };
  };
  return { count: variables.length, item };
}
