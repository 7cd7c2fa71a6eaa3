import type { Prepare } from './unit.js';

/** For the instructions that are defined only on 32-bit elements. */
export function onWords(prepare: Prepare): Prepare {
  return (unit, fields) => {
    unit.require(unit.sew === 32, `this instruction needs 32-bit elements (e32), and SEW is ${unit.sew}`);
    return prepare(unit, fields);
  };
}
