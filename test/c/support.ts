import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readElf } from '../../src/load/elf/read-elf.js';
import { createMachine } from '../../src/run/machine.js';
import { expectSameState } from '../support/run.js';
import { lacks, scratchFolder, zor } from '../support/tools.js';

export const lacksCompiler = lacks('riscv64-unknown-elf-gcc');

/** A scratch folder, and ways to build in it. Call it outside any test. */
export function workshop() {
  const folder = scratchFolder('zor-c-');
  let built = 0;
  const write = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const compile = (...args) => {
    const output = join(folder, `${built++}.elf`);
    const { status, stderr } = zor(['cc', ...args, '-o', output]);
    if (status !== 0) throw new Error(stderr);
    return output;
  };
  return { folder, write, compile };
}

export const load = (path) => readElf(readFileSync(path), path, { readFile: (name) => readFileSync(name) });

/** Runs on both engines, which must agree. */
export function execute(path, options = {}) {
  const program = load(path);
  const [machine, translated] = ['interpreter', 'translator'].map((engine) =>
    createMachine(program, { ...options, engine }),
  );
  const outcome = machine.run();
  translated.run();
  expectSameState(translated, machine);
  return { machine, outcome, output: machine.output };
}
