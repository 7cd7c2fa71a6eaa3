// The flat machine's stand-ins for frames and objects.
import type { FlatHart } from '../../core/flat/hart.js';
import { hex } from '../../text/numbers.js';
import { flatWord, variablesOf } from '../inspection/fields.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';
import { span, type Item, type Listing } from './text.js';
import { linksOf, valueSpans } from './values.js';

const LISTED_WORDS = 1024;

function wordItem(directory: ObjectDirectory, address: number, label: string): Item {
  const value = flatWord(directory.machine, address);
  return {
    lines: [[span(`${label}  `, 'faint'), ...(value ? valueSpans(directory, value) : [])]],
    watch: { handle: { kind: 'memory', address }, field: { area: 'data', offset: 0 } },
    ...(value && linksOf(directory, value)),
  };
}

export function memoryListing(directory: ObjectDirectory, start: number): Listing {
  const { flat } = directory.machine.hart as FlatHart;
  const left = Math.floor(flat.bytesFrom(start) / 4);
  return {
    count: Math.min(LISTED_WORDS, left),
    item: (index) => wordItem(directory, start + 4 * index, hex(start + 4 * index)),
  };
}

export function variableListing(directory: ObjectDirectory): Listing {
  const variables = variablesOf(directory.machine);
  const item = (index: number): Item => {
    const { name, address, size } = variables[index];
    return {
      ...wordItem(directory, address, `${name.padEnd(12)} ${size} B`),
      opens: { kind: 'memory', address },
    };
  };
  return { count: variables.length, item };
}
