// Floating-point loads and stores, a word at a time through the fast paths of `lw` and `sw`.
import { DOUBLE_BOX_BYTES } from '../core/float/object-accesses.js';
import { NAN_BOX } from '../core/float/registers.js';
import { floatsAreOn } from '../core/float/status.js';
import { isReservedWord } from '../core/wasm-layouts.js';
import type { Decoded, Effect } from '../isa/instruction.js';
import { State } from '../objects/memory.js';
import { Register } from '../objects/registers.js';
import { getLocal, load, ltu, setLocal, store, sub, type Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';
import { fromWords, storeDouble } from './float-expressions.js';
import { addressOfFloat } from './float.js';
import { access } from './object/accesses.js';
import { ANY_DATA, loadData, storeData } from './object/data-words.js';
import type { ObjectEmitter } from './object/pointers.js';
import { emitStackAccess } from './object/stack-accesses.js';
import type { Step } from './region.js';

type FloatAccess = Extract<Effect, { kind: 'float-load' | 'float-store' }>;

/** How a machine reaches the word that an instruction names. `check` changes nothing, and vouches for `store`. */
interface Words {
  load(decoded: Decoded): Operand;
  check(decoded: Decoded): void;
  store(decoded: Decoded, value: Operand): void;
}

function emitAccess(emitter: Emitter, decoded: Decoded, { kind, width }: FloatAccess, words: Words): boolean {
  if (!floatsAreOn(emitter.hart)) return false;
  const second = { ...decoded, immediate: decoded.immediate + 4 };
  if (kind === 'float-load') {
    const [target, low] = [addressOfFloat(decoded.fd), words.load(decoded)];
    // A host reads back at once only what one store wrote, so a double is written whole.
    if (width === 8) emitter.emit(storeDouble(target, fromWords(low, words.load(second))));
    else emitter.emit(store(target, 0, low), store(target, 4, NAN_BOX));
    return true;
  }
  const source = addressOfFloat(decoded.fs2);
  if (width === 8) words.check(second);
  words.store(decoded, emitter.hold(load(source)));
  if (width === 8) words.store(second, emitter.hold(load(source, 4)));
  return true;
}

/** `place` checks a word's access, and gives its address in the host's memory. */
export function emitFlatFloatAccess(
  emitter: Emitter,
  decoded: Decoded,
  effect: FloatAccess,
  place: (word: Decoded, writes: boolean) => Operand,
): boolean {
  return emitAccess(emitter, decoded, effect, {
    load: (word) => emitter.hold(load(place(word, false))),
    check: (word) => void place(word, true),
    store: (word, value) => emitter.emit(store(place(word, true), 0, value)),
  });
}

/** Serves `type-mismatch`, `frame-slot` and `heap-overflow`. */
export function emitObjectFloatAccess(emitter: ObjectEmitter, step: Step, effect: FloatAccess): boolean {
  const { rs1, immediate } = step.decoded;
  const onStack = rs1 === Register.Sp;
  if (onStack && (immediate < 0 || immediate % 4 !== 0)) return false;
  type Use = (address: Operand) => void;
  const reach = (decoded: Decoded, writes: boolean, tagged: Use, raw: Use): void => {
    const word = { ...step, decoded };
    if (onStack)
      emitStackAccess(emitter, word, { moved: 0, writes, unit: { width: 4, signed: false }, use: tagged });
    else access(emitter, word, { width: 4, indexed: false, writes, tagged, raw });
  };
  // Which words of a double need a box is a matter of chance, so the profile is not asked.
  return emitAccess(emitter, step.decoded, effect, {
    load(word) {
      const local = emitter.temporary();
      const keep = (value: Operand): void => emitter.emit(setLocal(local, value));
      reach(
        word,
        false,
        (address) => keep(loadData(emitter, address, ANY_DATA)),
        (address) => keep(load(address)),
      );
      return getLocal(local);
    },
    check(word) {
      const isWritable: Use = (address) => {
        emitter.exitIf(isReservedWord(load(address)));
        emitter.exitIf(
          ltu(sub(load(State.AllocationLimit), load(State.AllocationAddress)), DOUBLE_BOX_BYTES),
        );
      };
      // Through sp, whatever can be read can be written, and a write would widen the public area.
      reach(word, !onStack, isWritable, () => {});
    },
    store: (word, value) =>
      reach(
        word,
        true,
        (address) => storeData(emitter, address, value, ANY_DATA),
        (address) => emitter.emit(store(address, 0, value)),
      ),
  });
}
