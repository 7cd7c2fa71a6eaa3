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

// What runs as the modules load bears on every program.
const loading = takeReached();

for (const number of job.cases) {
  if (call.runInContext(Object.assign(context, { number }), { timeout: HANG_MILLISECONDS })) {
    console.log(`program ${number}`);
    process.exit(1);
  }
  if (job.markers) appendFileSync(job.log, `${JSON.stringify([number, [...loading, ...takeReached()]])}\n`);
}
