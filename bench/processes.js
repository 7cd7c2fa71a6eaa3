// Starting and timing the simulators.
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const QEMU = 'qemu-riscv32';
export const GCC = 'riscv64-unknown-elf-gcc';

export const benchPath = (name) => fileURLToPath(new URL(name, import.meta.url));
export const zorCommand = (...words) => [
  process.execPath,
  benchPath(`../${process.env.ZOR_DIST ?? 'dist'}/zor.js`),
  ...words,
];
export const installed = (tool) => !spawnSync(tool, ['--help']).error;

/** Throws unless the command ends with `status`. `input` names a file for its standard input. */
export function timed([program, ...words], status = 0, { folder, input } = {}) {
  const descriptor = input === undefined ? 'pipe' : openSync(input, 'r');
  const started = process.hrtime.bigint();
  const run = spawnSync(program, words, {
    encoding: 'latin1',
    cwd: folder,
    stdio: [descriptor, 'pipe', 'pipe'],
    maxBuffer: 1 << 28,
    timeout: 300_000,
  });
  const seconds = Number(process.hrtime.bigint() - started) / 1e9;
  if (input !== undefined) closeSync(descriptor);
  if (run.status !== status) {
    throw new Error(
      `${[program, ...words].join(' ')} ended with ${run.error?.message ?? run.status ?? run.signal}\n${run.stderr ?? ''}`,
    );
  }
  const report = words.includes('--report')
    ? JSON.parse(readFileSync(words[words.indexOf('--report') + 1], 'utf8'))
    : {};
  return { seconds, output: run.stdout, instructions: report.instructions };
}

const ENTRY_OFFSET = 24;

/** Spike runs the program as the payload of a small host. Its devices leave the first 32 MiB free for it. */
export function spikeCommand(flatElf, scratch) {
  if (!installed('spike') || !installed(GCC)) return undefined;
  const host = join(scratch, 'spike-host.elf');
  const symbols = {
    ENTRY: readFileSync(flatElf).readUInt32LE(ENTRY_OFFSET),
    HEAP: 0x80100000,
    STACK: 0x8fff0000,
  };
  const definitions = Object.entries(symbols).map(([name, value]) => `-Wa,--defsym,${name}=${value}`);
  const target = [
    '-march=rv32im_zicsr',
    '-mabi=ilp32',
    '-mno-relax',
    '-nostdlib',
    '-Wl,-N,--no-warn-rwx-segments,-Ttext=0x80000000',
  ];
  timed([GCC, ...target, ...definitions, benchPath('spike-host.s'), '-o', host]);
  return [
    'spike',
    '--isa=rv32imafdc_zicsr_zicntr_zicclsm_zba_zbb_zbs',
    '-m0x10000:0x1ff0000,0x80000000:0x10000000',
    `+payload=${flatElf}`,
    host,
  ];
}
