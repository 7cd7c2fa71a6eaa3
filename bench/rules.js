// What a plug-in and a choice of rule cost, as ratios of processor time within one run.
//   npm run bench:rules -- [FILE.elf]...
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
  timed(zorCommand('cc', level, benchPath(`workloads/${name}.c`), '-o', elf));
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

try {
  console.log(`${cpus()[0].model}, Node ${process.version}; the least of ${ROUNDS} rounds`);
  const given = process.argv.slice(2).map(load);
  const own = (level) => ['boxing', 'calls', 'trees', 'words'].map((name) => compiled(name, level));
  const optimised = given.length > 0 ? given : own('-O2');
  const kernel = ['kernel', assemble(readFileSync(benchPath('workloads/kernel.s'), 'utf8'))];
  compare('Empty plug-ins', [kernel, ...optimised], INTERPRETED_INSTRUCTIONS, {
    none: { engine: 'interpreter' },
    'no method': listening(),
    access: listening('access'),
    retire: listening('retire'),
    'every method': listening(
      'retire',
      'access',
      'allocate',
      'free',
      'box',
      'key',
      'push',
      'pop',
      'call',
      'return',
    ),
  });
  compare('Against preset c', optimised, TRANSLATED_INSTRUCTIONS, {
    c: {},
    'boxes=fresh': { rule: { boxes: 'fresh' } },
    'collector=sliding': { rule: { collector: 'sliding' } },
    'locals=frame': { rule: { locals: 'frame' } },
  });
  if (given.length === 0)
    compare('Against locals=frame', own('-O0'), TRANSLATED_INSTRUCTIONS, {
      frame: { rule: { locals: 'frame' } },
      variable: {},
    });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
