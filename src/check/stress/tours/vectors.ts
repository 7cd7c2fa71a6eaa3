// Vector arithmetic, which the oracle does not know. A replay holds its fast paths against its handlers.
import { LANEWISE } from '../../../core/vector/plan.js';
import { formsOf } from '../../../isa/encode.js';
import { instructionSet } from '../../../isa/instruction-set.js';
import type { Random } from '../random.js';
import { VECTOR_ISA, emit } from '../vector.js';
import type { Tour } from './tour.js';

const REDUCTIONS = ['sum', 'and', 'or', 'xor', 'min', 'minu', 'max', 'maxu'];
const OPERATIONS = 16;
/** Two registers of the longest kind that the search uses. */
const GROUP_BYTES = 32;

function operation(random: Random): string {
  const mask = random.chance(0.3) ? ', v0.t' : '';
  if (random.chance(0.2)) return `vred${random.pick(REDUCTIONS)}.vs v8, v2, v4${mask}`;
  const [stem, [letter, second]] = [
    random.pick(LANEWISE),
    random.pick([
      ['v', 'v4'],
      ['x', 't1'],
      ['i', `${random.below(16)}`],
    ]),
  ];
  if (stem === 'mv') return `vmv.v.${letter} v8, ${second}`;
  if (formsOf(`v${stem}.v${letter}`, instructionSet(VECTOR_ISA)).length === 0) return operation(random);
  return `v${stem}.v${letter} v8, ${stem === 'macc' ? `${second}, v2` : `v2, ${second}`}${mask}`;
}

export function tourVectors(t: Tour): void {
  const { random } = t;
  const words = Array.from({ length: 2 * GROUP_BYTES }, () => random.word() >> random.pick([0, 0, 8, 28]));
  t.emit(`la t0, ${t.define(words)}`);
  emit(t, 'vl8re32.v v0, (t0)');
  t.put('t1', random.word());
  t.put('s2', t.room(2 * OPERATIONS * GROUP_BYTES + 4));
  t.emit('andi s2, s2, -4');
  t.repeat(2, () => {
    for (let count = 0; count < OPERATIONS; count++) {
      emit(t, `vsetivli zero, ${random.pick([0, 1, 3, 9, 17, 31, 31])}, e${random.pick([8, 16, 32])}, m2`);
      for (const line of [operation(random), 'vs2r.v v8, (s2)', 'vmv.x.s t2, v8']) emit(t, line);
      t.emit(`addi s2, s2, ${GROUP_BYTES}`, 'add s3, s3, t2');
    }
  });
  // A replay takes only its first half through the handlers.
  t.repeat(8 * OPERATIONS, () => {});
}
