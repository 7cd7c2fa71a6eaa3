import { expect, test } from 'vitest';
import { predict } from '../../src/check/oracle/oracle.js';
import { Judge } from '../../src/check/stress/judge.js';
import { quickLink } from '../../src/check/stress/quick-link.js';
import { generateTrial } from '../../src/check/stress/trial.js';
import { resolveSettings, rulesInForce } from '../../src/run/settings/settings.js';

const PROGRAMS = Number(process.env.ZOR_VECTOR_TRIALS ?? 90);

/** The faults that the oracle gives vector instructions in this program. */
function vectorFaults(program, { settings, input }) {
  const faults = [];
  const beforeFault = (world, fault) => {
    if (world.decodeAt(world.pc.code, world.pc.index)?.instruction.effect.kind === 'vector')
      faults.push(fault);
  };
  const rules = rulesInForce(settings, program.preset);
  const premises = {
    rules,
    input,
    settings: resolveSettings(settings),
    machineMode: settings.privilege === 'machine',
  };
  predict(program, { ...premises, maxSteps: settings.maxSteps, skipsFaults: true, beforeFault });
  return faults;
}

test("the oracle and the machine agree on the search's vector programs, which break several rules", () => {
  const judge = new Judge();
  const faults = new Set();
  let [judged, inconclusive] = [0, 0];
  for (let number = 0; judged < PROGRAMS; number++) {
    const trial = generateTrial({ seed: 1, engine: 'auto' }, number);
    // A tour computes with vectors, which the oracle leaves to a replay.
    if (!trial.settings.vlen || trial.isTour) continue;
    const program = quickLink(trial.lines);
    const judgement = judge.judge(program, trial);
    expect(judgement.violation, `program ${number}`).toBeUndefined();
    judged++;
    inconclusive += Number(judgement.inconclusive);
    if (!trial.settings.flat) for (const fault of vectorFaults(program, trial)) faults.add(fault);
  }
  expect(faults.size).toBeGreaterThan(4);
  expect(inconclusive).toBeLessThan(PROGRAMS / 10);
});
