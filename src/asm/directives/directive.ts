import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';

/** Reads its operands from the scanner. Anything that it leaves there is reported as a mistake. */
export type Directive = (unit: Unit, scanner: Scanner) => void;

/** Each key lists the names of one directive, parted by spaces. */
export type Directives = Readonly<Record<string, Directive>>;
