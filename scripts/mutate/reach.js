// Runs beside rewritten source. It reads the job, and notes which markers each program or test passes.
import { readFileSync } from 'node:fs';

export const job = JSON.parse(readFileSync(process.env.ZOR_MUTATE_JOB, 'utf8'));

globalThis.reach ??= (id, differsIf, value) => {
  if (differsIf === undefined || differsIf === Boolean(value)) globalThis.reached.add(id);
  return value;
};
globalThis.reached ??= new Set();

/** The markers passed since it was last called. */
export function takeReached() {
  const ids = [...globalThis.reached];
  globalThis.reached.clear();
  return ids;
}
