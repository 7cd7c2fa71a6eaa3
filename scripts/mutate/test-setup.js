// For vitest: notes what each test reaches, or skips the tests that cannot notice the mutant.
import { appendFileSync } from 'node:fs';
import { afterEach, beforeEach } from 'vitest';
import { job, takeReached } from './reach.js';

const nameOf = ({ file, id }) => `${file.name} ${id}`;
const wanted = new Set(job.cases);

if (job.markers) {
  // What a file does before a test, such as running a program that several look at, bears on all its tests.
  const note = (name) => appendFileSync(job.log, `${JSON.stringify([name, takeReached()])}\n`);
  beforeEach(({ task }) => note(task.file.name));
  afterEach(({ task }) => note(nameOf(task)));
} else {
  beforeEach(({ task, skip }) => skip(!wanted.has(nameOf(task)) && !wanted.has(task.file.name)));
}
