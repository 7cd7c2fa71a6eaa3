import type { Hart } from '../hart.js';

export interface Service {
  readonly name: string;
  /** Its arguments and result, for `zor explain`. */
  readonly use: string;
  readonly run: (hart: Hart) => void;
}
