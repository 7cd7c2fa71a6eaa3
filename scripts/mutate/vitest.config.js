import { defineConfig } from 'vitest/config';
import { job } from './reach.js';
import { rewrite } from './rewrite.js';

export default defineConfig({
  plugins: [{ name: 'mutate', enforce: 'pre', transform: (source, path) => rewrite(path, source, job) }],
  test: {
    include: job.files,
    setupFiles: ['scripts/mutate/test-setup.js'],
    testTimeout: 120_000,
    isolate: false,
    maxWorkers: 1,
    pool: 'threads',
    bail: 1,
  },
});
