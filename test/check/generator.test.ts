// What generated programs do when they run: a statement that is written but always faults covers nothing.
import { describe, expect, test } from 'vitest';
import { predict } from '../../src/check/oracle/oracle.js';
import { quickLink } from '../../src/check/stress/quick-link.js';
import { generateTrial } from '../../src/check/stress/trial.js';
import { decode } from '../../src/isa/decode.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { createMachine } from '../../src/run/machine.js';
import { rulesInForce } from '../../src/run/settings/settings.js';

const MSCRATCH = 0x340;
const SP = 2;

const trials = (count, engine) =>
  Array.from({ length: count }, (_, at) => generateTrial({ seed: 1, engine }, at + 1)).filter(
    ({ skipsFaults }) => !skipsFaults,
  );

function kindOf(machine, { instruction: { effect, mnemonic }, rd, rs1, immediate }) {
  if (effect.kind === 'atomic') return 'amo';
  if (mnemonic === 'lr.w' || mnemonic === 'sc.w') return mnemonic;
  if (mnemonic.startsWith('csr')) {
    const number = immediate & 0xfff;
    if (number === MSCRATCH) return rd === SP ? 'swap' : 'mscratch';
    return { 0xb: 'machine counter', 0xc: 'counter' }[number >> 8];
  }
  if (effect.kind !== 'load' && mnemonic !== 'lp') return undefined;
  const { kind, readOnly, base } = machine.register(rs1);
  if (readOnly) return 'read-only load';
  const isObject = ['ordinary', 'split', 'data-only'].includes(kind);
  return isObject && machine.inspector.object(base).sealed ? 'sealed load' : undefined;
}

/** The kinds of instruction of which one and the same ran `times` times without a fault. */
function kindsRun({ lines, settings, input }, times, steps = settings.maxSteps) {
  const program = quickLink(lines);
  const [{ address, bytes }] = program.sections;
  const machine = createMachine(program, { ...settings, input, verifyHeap: false, engine: 'interpreter' });
  const [runs, kinds] = [new Map(), new Set()];
  let trapped;
  machine.processor.observe({ faulted: () => (trapped = true) });
  while (machine.instructions < steps) {
    const at = machine.pc - address;
    const word = bytes.subarray(at, at + 4).reduceRight((sum, b) => (sum << 8) | b, 0);
    const decoded = decode(word, instructionSet());
    const [pc, kind] = [machine.pc, decoded && kindOf(machine, decoded)];
    trapped = false;
    if (machine.step().status !== 'paused') break;
    if (!kind || trapped) continue;
    runs.set(pc, (runs.get(pc) ?? 0) + 1);
    if (runs.get(pc) >= times) kinds.add(kind);
  }
  return kinds;
}

describe('the programs that the engines are compared on', () => {
  const onBothMachines = ['amo', 'lr.w', 'sc.w', 'counter', 'machine counter', 'mscratch'];

  test.each([
    ['flat', onBothMachines],
    ['object', [...onBothMachines, 'sealed load', 'read-only load']],
  ])('loop over the special instructions of the %s machine', (machine, wanted) => {
    const chosen = trials(machine === 'flat' ? 1500 : 600, 'translator').filter(
      ({ settings }) => !settings.flat === (machine !== 'flat'),
    );
    const hot = chosen.map((trial) => kindsRun(trial, 6));
    const shares = wanted.map((kind) => [kind, hot.filter((kinds) => kinds.has(kind)).length / hot.length]);
    expect(shares.filter(([, share]) => share < 0.02)).toEqual([]);
  });
});

test('programs swap sp with mscratch, with and without a handler, and the oracle follows', () => {
  const swapping = trials(700, 'interpreter').filter((trial) => {
    if (!trial.lines.includes('csrrw sp, mscratch, sp') || !trial.settings.privilege) return false;
    const { world } = predict(quickLink(trial.lines), {
      machineMode: true,
      maxSteps: trial.settings.maxSteps,
      rules: rulesInForce(trial.settings),
      input: trial.input,
    });
    return kindsRun(trial, 1, world.instructions).has('swap');
  });
  const inHandler = swapping.filter(({ lines }) => lines[lines.indexOf('handler:') + 1].includes('mscratch'));
  expect(inHandler.length).toBeGreaterThan(10);
  expect(swapping.length - inHandler.length).toBeGreaterThan(10);
});
