import { hex } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import type { Place } from './views.js';

/** `list.s:7 in main`, safe to print. */
export const placeText = ({
  address,
  file,
  line,
  routine,
}: Pick<Place, 'address' | 'file' | 'line' | 'routine'>): string =>
  printable(`${file === undefined ? hex(address) : `${file}:${line}`}${routine ? ` in ${routine}` : ''}`);
