import { parentPort, workerData } from 'node:worker_threads';
import { Campaign, type Batch } from '../check/stress/campaign.js';
import type { WorkerData } from './stress-pool.js';

const { settings, running } = workerData as WorkerData;
const campaign = new Campaign(settings);

parentPort?.on('message', (batch: Batch) => {
  parentPort?.postMessage(campaign.run(batch, (number) => (running[0] = number)));
});
