// The programs of a plain `zor stress`, on rewritten source. It exits with 1 at the first violation.
import { appendFileSync } from 'node:fs';
import { job, takeReached } from './reach.js';
import { Campaign } from '../../src/check/stress/campaign.js';

const campaign = new Campaign({ seed: 1, engine: 'auto' });
for (const number of job.cases) {
  if (campaign.run({ first: number, stride: 1, count: 1 }).failed) {
    console.log(`program ${number}`);
    process.exit(1);
  }
  if (job.markers) appendFileSync(job.log, `${JSON.stringify([number, takeReached()])}\n`);
}
