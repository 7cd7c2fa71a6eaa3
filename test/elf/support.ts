import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../../src/asm/assemble.js';
import { readElf } from '../../src/load/elf/read-elf.js';
import { createMachine } from '../../src/run/machine.js';
import { lacks, root, scratchFolder } from '../support/tools.js';

export const lacksToolchain = lacks('riscv64-unknown-elf-gcc', 'riscv64-unknown-elf-ld');
export const KEEP = ['-Wl,--emit-relocs,--no-relax'];

export const tool = (name, ...args) =>
  execFileSync(`riscv64-unknown-elf-${name}`, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26 });

export function assembleSample(path) {
  return assemble([{ name: path, text: readFileSync(join(root, path)) }], {
    readFile: (name) => readFileSync(join(root, name)),
  });
}

/** Returns a function that builds with GNU's own linker script and no runtime. Call it outside any test. */
export function gnuBuilder() {
  const folder = scratchFolder('zor-elf-');
  let count = 0;
  return (sources, ...flags) => {
    const paths = Object.entries(sources).map(([name, text]) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
    const path = join(folder, `${count++}.elf`);
    tool('gcc', '-march=rv32imc', '-mabi=ilp32', '-nostdlib', ...flags, ...paths, '-o', path);
    return { path, bytes: new Uint8Array(readFileSync(path)) };
  };
}

export function runElf(bytes, options = {}) {
  return createMachine(readElf(bytes, 'test.elf'), { maxSteps: 100_000, ...options }).run();
}

/** C with statics, strings, a switch and inlining, which exits with 42. */
export const SAMPLE_C = `
static int counts[4] = {1, 2, 3, 4};
static int more[3] = {5};
const char *const names[] = {"overlap", "lap"};
static inline int add(int *to, int amount) {
  return *to += amount;
}
__attribute__((noipa)) int pick(int kind, int value) {
  switch (kind) {
    case 0: return add(counts + value, 1);
    case 1: return add(more + value, 2);
    case 2: return names[1][value];
    case 3: return value * 7;
    case 4: return names[0][value];
    case 5: return value - 9;
  }
  return 0;
}
int _start(void) {
  return pick(0, 3) + pick(1, 0) + pick(3, 3) + pick(5, 18) + pick(2, 3) + pick(4, 7);
}
`;
