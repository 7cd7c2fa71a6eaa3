// The programs of a plain `zor stress`, on rewritten source. It exits with 1 at the first violation.
import { appendFileSync } from 'node:fs';
import { Script, createContext } from 'node:vm';
import { job, takeReached } from './reach.js';
import { Campaign } from '../../src/check/stress/campaign.js';

/** A program takes milliseconds. */
const HANG_MILLISECONDS = 15_000;

const campaign = new Campaign({ seed: 1, engine: 'auto' });
const context = createContext({ fails: (first) => campaign.run({ first, stride: 1, count: 1 }).failed });
const call = new Script('fails(number)');

function run(number) {
  if (!call.runInContext(Object.assign(context, { number }), { timeout: HANG_MILLISECONDS }))
    return takeReached();
  console.log(`program ${number}`);
  return process.exit(1);
}

// Code that runs once and whose result is kept, as when a module loads or a table is filled, bears on every
// later program. It shows as a marker that a program passes in its first run, and not in a second.
const kept = takeReached();
const seen = new Set(kept);

for (const number of job.cases) {
  const reached = run(number);
  if (!job.markers) continue;
  const fresh = reached.filter((id) => !seen.has(id) && seen.add(id));
  const again = fresh.length > 0 ? run(number) : [];
  kept.push(...fresh.filter((id) => !again.includes(id)));
  appendFileSync(job.log, `${JSON.stringify([number, [...kept, ...reached]])}\n`);
}
