// The interpreter's loop has a case for vectors only on a machine that has them.
import { RegisterField } from '../../objects/memory.js';
import { load } from '../../wasm/expressions.js';
import type { Fast } from '../shortcuts/shortcut.js';
import type { LoopCases, LoopWriter } from '../shortcuts/writer.js';
import { writeVector } from './fast-paths.js';

const extended = new Map<LoopCases, LoopCases>();

export function withVectorCase(machine: LoopCases, fast: Fast, hasObjects: boolean): LoopCases {
  const write = (loop: LoopWriter): void => {
    writeVector({
      body: loop.body,
      hasObjects,
      plan: loop.immediate,
      stride: loop.b,
      scalar: loop.a,
      tag: loop.tag(loop.rs1),
      attribute: load(loop.rs1, RegisterField.Attribute),
      local: load(loop.rs1, RegisterField.Local),
      variable: (value) => loop.variable(value),
      exitIf: (condition) => loop.exitIf(condition),
      give: (result) => loop.giveData(result),
    });
    loop.next();
  };
  if (!extended.has(machine))
    extended.set(machine, { ...machine, cases: { ...machine.cases, [fast]: write } });
  return extended.get(machine)!;
}
