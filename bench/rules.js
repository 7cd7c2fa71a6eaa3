// What a plug-in and a choice of rule cost, as ratios of processor time within one run.
//   npm run bench:rules -- [plugins | presets | locals] [FILE.elf]...
// A file comes from `zor cc --isa rv32im`, so that it runs under both presets; for `locals`, at -O0.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { assemble, createMachine, leastOfRounds, processorMilliseconds, readElf } from './library.js';
import { benchPath, timed, zorCommand } from './processes.js';

const ROUNDS = 3;
const INTERPRETED_INSTRUCTIONS = 10_000_000;
const TRANSLATED_INSTRUCTIONS = 1_000_000_000;

const scratch = mkdtempSync(join(tmpdir(), 'zor-bench-'));
const load = (path) => [basename(path, '.elf'), readElf(readFileSync(path), path)];

function compiled(name, level) {
  const elf = join(scratch, `${name} ${level}.elf`);
  timed(zorCommand('cc', level, '--isa', 'rv32im', benchPath(`workloads/${name}.c`), '-o', elf));
  return load(elf);
}

/** The time under each set of options, as a multiple of the first's. */
function compare(title, programs, maxSteps, variants) {
  console.log(
    `\n${title.padEnd(16)}${Object.keys(variants)
      .slice(1)
      .map((name) => name.padStart(22))
      .join('')}`,
  );
  for (const [name, program] of programs) {
    const time = (options) => () => {
      const machine = createMachine(program, { maxSteps, onOutput() {}, ...options });
      const milliseconds = processorMilliseconds(() => machine.run());
      if (machine.outcome.status === 'faulted') throw new Error(machine.faultMessage());
      return milliseconds;
    };
    const [first, ...others] = leastOfRounds(ROUNDS, Object.values(variants).map(time));
    console.log(name.padEnd(16) + others.map((each) => (each / first).toFixed(2).padStart(22)).join(''));
  }
}

const listening = (...hooks) => ({
  engine: 'interpreter',
  plugins: [Object.fromEntries(hooks.map((hook) => [hook, () => {}]))],
});

const EVERY_METHOD = 'retire access allocate free box key push pop call return'.split(' ');

const PARTS = {
  plugins(programs) {
    const kernel = ['kernel', assemble(readFileSync(benchPath('workloads/kernel.s'), 'utf8'))];
    compare('Empty plug-ins', [kernel, ...programs], INTERPRETED_INSTRUCTIONS, {
      none: { engine: 'interpreter' },
      'no method': listening(),
      access: listening('access'),
      retire: listening('retire'),
      'every method': listening(...EVERY_METHOD),
    });
  },
  presets: (programs) =>
    compare('Against sheet', programs, TRANSLATED_INSTRUCTIONS, {
      sheet: { rules: 'sheet' },
      c: {},
      'c, boxes=fresh': { rule: { boxes: 'fresh' } },
      'c, collector=sliding': { rule: { collector: 'sliding' } },
    }),
  locals: (programs) =>
    compare('Against frame', programs, TRANSLATED_INSTRUCTIONS, {
      frame: { rule: { locals: 'frame' } },
      'locals=variable': {},
    }),
};

try {
  console.log(`${cpus()[0].model}, Node ${process.version}; the least of ${ROUNDS} rounds`);
  const words = process.argv.slice(2);
  const parts = Object.hasOwn(PARTS, words[0]) ? [words.shift()] : Object.keys(PARTS);
  const own = (level) => ['boxing', 'calls', 'trees', 'words'].map((name) => compiled(name, level));
  for (const part of parts)
    PARTS[part](words.length > 0 ? words.map(load) : own(part === 'locals' ? '-O0' : '-O2'));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
