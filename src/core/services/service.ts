import type { Hart } from '../hart.js';
import type { DoubtKind } from './service-state.js';

export interface Service {
  readonly name: string;
  /** Its arguments and result, for `zor explain`. */
  readonly use: string;
  readonly run: (hart: Hart) => void;
}

export type ServiceRow = readonly [number: number, name: string, use: string, run: Service['run']];

/** A later row replaces an earlier one of the same number. */
export const serviceMap = (rows: readonly ServiceRow[]): ReadonlyMap<number, Service> =>
  new Map(rows.map(([number, name, use, run]) => [number, { name, use, run }]));

/** Keeps the first doubt of each kind. Whoever has named a dialect has settled them all. */
export function doubt(hart: Hart, kind: DoubtKind, message: string, hint: string): void {
  if (!hart.dialect.name && !hart.doubts.has(kind)) hart.doubts.set(kind, { pc: hart.pc, message, hint });
}
