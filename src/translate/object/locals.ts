// Pointers to local variables: the fast paths of objects/local-bounds.ts and core/object/narrowing.ts.
import { pointerRule } from '../../core/object/arithmetic.js';
import { readsStackPointer } from '../../core/object/handlers.js';
import { Seen, firstKinds } from '../../core/profile.js';
import { FrameWord } from '../../objects/frame-layout.js';
import { LocalEntry, MADE_CACHE_BYTES } from '../../objects/local-bounds.js';
import type { Site } from '../../objects/locals.js';
import { State } from '../../objects/memory.js';
import { Register } from '../../objects/registers.js';
// prettier-ignore
import {
  add, and, eq, geu, increment64, load, lt, ne, or, select, shl, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { arithmeticResult } from '../arithmetic.js';
import { DATA } from '../facts.js';
import type { Step } from '../region.js';
import { ownsFrame, topBase, useStackPointer } from './frames.js';
import { FRAME_KIND, baseIn, requireKind, type ObjectEmitter } from './pointers.js';

const ENTRY_SHIFT = Math.log2(LocalEntry.Bytes);

/**
 * For a pointer whose frame is live. Returns whether it may be narrowed.
 * Serves `out-of-bounds` and `dangling-reference`, under the rule `locals`.
 */
export function checkLocalBounds(
  emitter: ObjectEmitter,
  register: number,
  address: Operand,
  width: number,
  seen: number,
): boolean {
  const { locals } = emitter.hart.space;
  if (!locals || emitter.local(register) === 0) return false;
  if (!(seen & Seen.Narrowed)) {
    emitter.exitIf(emitter.local(register));
    emitter.learnOfPointer(register, { variable: 0 });
    return false;
  }
  const { variable } = emitter.known(register);
  const placed = variable === undefined ? undefined : locals.local(variable);
  if (placed && !placed.scope) {
    const distance = sub(sub(address, baseIn(emitter, register)), placed.low);
    emitter.exitIf(geu(distance, Math.max(0, placed.high - placed.low - width + 1)));
    return true;
  }
  const entry = emitter.hold(shl(emitter.local(register), ENTRY_SHIFT));
  const field = (offset: LocalEntry): Operand => load(entry, locals.table + offset);
  const base = emitter.hold(baseIn(emitter, register));
  const checkScope = (): void => {
    const isRunning = and(eq(base, topBase(emitter)), ownsFrame(emitter));
    const place = select(isRunning, emitter.address, load(base, FrameWord.LastCall));
    emitter.exitIf(geu(sub(place, field(LocalEntry.ScopeStart)), field(LocalEntry.ScopeLength)));
  };
  emitter.value(Register.Sp);
  emitter.flushValues();
  const index = emitter.hold(sub(address, base));
  const places = load(entry, locals.table + LocalEntry.Places + 4 * Math.log2(width));
  emitter.body.when(geu(sub(index, field(LocalEntry.Low)), places), () => {
    emitter.exitIf(or(lt(index, field(LocalEntry.Low)), lt(field(LocalEntry.High), add(index, width))));
    emitter.body.when(field(LocalEntry.ScopeLength), checkScope);
  });
  return true;
}

/** The number that the interpreter gave the same variable last time. Serves the rule `locals`. */
function madeNumber(emitter: ObjectEmitter, low: Operand, size: Operand): Operand {
  const { cache, table } = emitter.hart.space.locals!;
  const place = and(xor(xor(low, emitter.address << 1), shl(size, 6)), MADE_CACHE_BYTES - 4);
  const number = emitter.hold(load(place, cache));
  const differs = (offset: LocalEntry, value: Operand): Operand =>
    ne(load(shl(number, ENTRY_SHIFT), table + offset), value);
  emitter.exitIf(
    or(
      or(differs(LocalEntry.Site, emitter.address), differs(LocalEntry.Low, low)),
      differs(LocalEntry.High, add(low, size)),
    ),
  );
  return number;
}

/** The operand that is a frame pointer, where the instruction is sure to keep it. Serves the rule `locals`. */
function requireFrameOperand(emitter: ObjectEmitter, { decoded, seen }: Step): number | undefined {
  const { rs1, rs2 } = decoded;
  const rule = pointerRule(emitter.hart, decoded, emitter.address);
  if (!rule || rule.other !== 'any' || rule.picks) return undefined;
  const onRight =
    rule.sides === 'right' ||
    (rule.sides === 'either' && rs2 !== Register.Zero && (firstKinds(seen) === DATA || rs2 === Register.Fp));
  const [pointer, other] = onRight ? [rs2, rs1] : [rs1, rs2];
  if (pointer === Register.Zero || pointer === other) return undefined;
  if (readsStackPointer(decoded)) useStackPointer(emitter);
  requireKind(emitter, pointer, FRAME_KIND);
  emitter.requireData(other);
  return pointer;
}

/** `plain` emits the instruction as it is elsewhere. Serves the rule `locals`. */
export function emitSite(emitter: ObjectEmitter, step: Step, site: Site, plain: () => unknown): boolean {
  const { decoded } = step;
  const { effect } = decoded.instruction;
  if (site.kind === 'misses') return false;
  if (site.kind === 'size') {
    const size = emitter.hold(emitter.value(site.register));
    plain();
    emitter.emit(store(State.NotedSize, 0, size));
    return true;
  }
  const pointer = requireFrameOperand(emitter, step);
  if (pointer === undefined || effect.kind !== 'arithmetic') return false;
  if (site.kind === 'uncertain') {
    plain();
    emitter.emit(increment64(State.UncertainPointers));
    return true;
  }
  const result = emitter.hold(arithmeticResult(emitter, decoded, effect.compute));
  const index = sub(result, baseIn(emitter, pointer));
  if (site.kind === 'placed' && site.expected !== undefined) emitter.exitIf(ne(index, site.expected));
  const number =
    site.kind === 'placed'
      ? emitter.hart.space.locals!.numberOfPlaced(emitter.address, site.local)
      : madeNumber(emitter, emitter.hold(index), site.size ?? load(State.NotedSize));
  const variable = typeof number === 'number' ? number : undefined;
  const known = { kinds: FRAME_KIND, live: emitter.known(pointer).live, variable };
  emitter.setPointer(
    decoded.rd,
    result,
    emitter.hold(emitter.tag(pointer)),
    emitter.attribute(pointer),
    known,
    number,
  );
  emitter.emit(increment64(State.NarrowedPointers));
  return true;
}
