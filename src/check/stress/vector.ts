// Vector loads and stores, right and wrong. Data goes in v8 and up, offsets in v16 and up, and the mask in v0.
import { encode, formsOf } from '../../isa/encode.js';
import { operandsOf } from '../../isa/format.js';
import { instructionSet } from '../../isa/instruction-set.js';
import { withOperand } from '../../isa/operand.js';
import { registerNumber } from '../../isa/registers.js';
import type { Machine } from '../../run/machine.js';
import type { MachineSettings } from '../../run/settings/settings.js';
import { hex } from '../../text/numbers.js';
import type { Vectors } from '../oracle/vector.js';
import type { Random } from './random.js';
import { Field, RECORD_BYTES, type Writer } from './writer.js';

export const VECTOR_ISA = '+zve32x';

export const vectorSettings = (random: Random): MachineSettings => ({
  isa: VECTOR_ISA,
  vlen: random.pick([32, 64, 128, 128]),
});

/** The search's own linker knows only scalar syntax, so these go in as words. */
export function emit(w: Pick<Writer, 'emit'>, line: string): void {
  const [mnemonic, ...texts] = line.split(/[ ,()]+/).filter(Boolean);
  const form = formsOf(mnemonic, instructionSet(VECTOR_ISA)).find(
    (each) => each.arguments.length === texts.length,
  )!;
  const word = operandsOf(form.arguments).reduce(
    (bits, operand, at) =>
      withOperand(
        bits,
        operand,
        operand.spelling?.value(texts[at]) ?? registerNumber(texts[at]) ?? Number(texts[at]),
      ),
    encode(form, {}),
  );
  w.emit(`.insn ${hex(word)}`);
}

// prettier-ignore
const ANY_POINTER = ['s1', 's2', 's3', 's5', 's6', 's7', 's8', 's9', 's10', 'sp', 'sp', 's0', 't3', 'tp', 'ra', 't0'];

/** A base register, and how many bytes from it are meant to work. */
function chooseBase(w: Writer, isWrong: boolean): [string, number] {
  const { random } = w;
  if (isWrong && random.chance(0.2)) return (w.emit('la s9, table'), ['s9', 12]);
  if (isWrong && random.chance(0.5)) return [random.pick(ANY_POINTER), RECORD_BYTES + 16];
  const [pointer, offset, bytes] = random.pick([
    [w.record(), Field.Data, RECORD_BYTES - Field.Data],
    [w.record(), Field.Data, RECORD_BYTES - Field.Data],
    ['s5', 0, 16],
    [w.split(), 0, 8],
  ] as const);
  const shift = isWrong ? random.pick([-20, -8, -4, -1, 0, 0, 1, 2, 4]) : 0;
  w.emit(`addi s9, ${pointer}, ${offset + shift}`);
  return ['s9', bytes + (isWrong ? random.pick([0, 1, 4, 24]) : 0)];
}

/** Fills a group with first + i × step. */
function ramp(w: Writer, register: string, first: string, step: string): void {
  emit(w, `vid.v ${register}`);
  emit(w, `vmul.vx ${register}, ${register}, ${step}`);
  emit(w, `vadd.vx ${register}, ${register}, ${first}`);
}

export function vectorStatement(w: Writer): void {
  const { random } = w;
  const isWrong = random.chance(2 * w.style.mischief);
  const [base, bytes] = chooseBase(w, isWrong);
  const [width, action] = [random.pick([1, 2, 4]), random.pick(['l', 's'])];
  const fields = random.chance(0.25) ? random.between(2, Math.min(3, 8 / width)) : 1;
  const [segment, size] = [fields > 1 ? `seg${fields}` : '', fields * width];
  const kind = random.pick(['unit', 'unit', 'first', 'strided', 'indexed', 'indexed', 'block'] as const);
  // The offsets of bytes may be wider than the data, and the other way round.
  const indexBits = 8 * random.pick([1, 2, 4]);
  const step = size * random.pick([1, 1, 2, 0]) + (isWrong ? random.pick([0, 0, 1, -8, 16]) : 0);
  const isMasked = random.chance(0.4);
  const fitting = Math.floor((bytes - size) / (kind === 'unit' ? size : Math.max(size, step))) + 1;
  let length = Math.min(31, random.between(Math.max(0, fitting - 1), Math.max(0, fitting)));
  if (isMasked) {
    // Elements that would fault are often there, and off.
    w.emit(`li t2, ${random.below(256) & (isWrong ? -1 : (1 << length) - 1)}`);
    emit(w, 'vsetivli zero, 1, e32, m1');
    emit(w, 'vmv.v.x v0, t2');
  }
  if (isMasked || kind === 'first') length = Math.min(31, length + random.below(8));
  w.emit(`li t2, ${step}`);
  if (kind === 'indexed') {
    emit(w, `vsetivli zero, ${length}, e${indexBits}, m8`);
    ramp(w, 'v16', 'zero', 't2');
  }
  emit(
    w,
    `vsetivli ${w.data()}, ${length}, e${8 * width}, m${fields > 1 || kind === 'indexed' ? 2 : random.pick([1, 4, 8])}`,
  );
  if (action === 's' && random.chance(0.7)) ramp(w, 'v8', w.data(), w.data());
  const accesses = {
    unit: `v${action}${segment}e${8 * width}.v v8, (${base})`,
    first: `vl${segment}e${8 * width}ff.v v8, (${base})`,
    strided: `v${action}s${segment}e${8 * width}.v v8, (${base}), t2`,
    indexed: `v${action}${random.pick(['ux', 'ox'])}${segment}ei${indexBits}.v v8, (${base}), v16`,
    block: `${random.pick(['vlm.v', 'vsm.v', ...(isWrong || bytes >= 16 ? ['vl1re32.v', 'vs1r.v'] : [])])} v8, (${base})`,
  };
  emit(w, `${accesses[kind]}${isMasked && kind !== 'block' ? ', v0.t' : ''}`);
}

/** A sentence on the first difference between the oracle's vector state and the machine's. */
export function vectorDifference(
  vectors: Vectors | undefined,
  { hart: { vector } }: Machine,
): string | undefined {
  if (!vectors || !vector) return undefined;
  if (vectors.vl !== vector.vl) return `vl: the oracle says ${vectors.vl}, the machine ${vector.vl}`;
  const at = vectors.bytes.findIndex(
    (byte, index) => byte !== undefined && byte !== (vector.bytes[index] & 0xff),
  );
  if (at < 0) return undefined;
  const place = `v${Math.floor(at / vectors.registerBytes)}, byte ${at % vectors.registerBytes}`;
  return `${place}: the oracle says ${vectors.bytes[at]}, the machine ${vector.bytes[at] & 0xff}`;
}
