// Loads and stores through pointers other than sp: the fast paths of objects/access-rules.ts.
import { Seen, firstKinds } from '../../core/profile.js';
import { isReservedWord } from '../../core/wasm-layouts.js';
import type { Decoded } from '../../isa/instruction.js';
import { FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { Kind } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { HEADER_BYTES, WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, getLocal, geu, load, ltu, ne, or, setLocal, shl, shr, store, sub, type Operand,
} from '../../wasm/expressions.js';
import type { Case } from '../emitter.js';
import { only, type Kinds } from '../facts.js';
import { effectiveAddress, extendReach, isWithinReach, spanAhead } from '../reach.js';
import type { Step } from '../region.js';
import { locateInAnyFrame } from './frame-pointers.js';
import { checkLocalBounds } from './locals.js';
import { loadPart, partAt, storePart, type Part } from './part-words.js';
// prettier-ignore
import {
  FRAME_KIND, baseIn, hasKind, narrow, refuseReturnAddress, requireKind, withMarked, type ObjectEmitter,
} from './pointers.js';
import { openForReading, passMark, type OpenObject } from './read-only.js';
import { loadWord, storeWord } from './words.js';

const WRITABLE: Kinds = only(Kind.Ordinary);
const READABLE: Kinds = WRITABLE | only(Kind.Constant);
const RAW: Kinds = only(Kind.DataOnly) | only(Kind.Split);
export const OBJECT_KINDS: Kinds = READABLE | RAW;

/** From `address` + `low` up to `address` + `high`, which takes in the access itself. */
interface Span {
  readonly address: Operand;
  /** Of `address` from the pointer's base, if it is known. */
  readonly index?: number;
  readonly low: number;
  readonly high: number;
  readonly width: number;
}

/** A test of one byte also holds the other end of one access, once that is known to be aligned. Serves `out-of-bounds`. */
function requireInside(
  emitter: ObjectEmitter,
  farthest: Operand,
  size: Operand,
  { low, high, width }: Span,
): void {
  const distance = emitter.hold(farthest);
  emitter.exitIf(geu(distance, size));
  if (high - low > width) emitter.exitIf(ltu(distance, high - low - 1));
}

/**
 * A sealed or freed object has the attribute 0, and so fails here.
 * Serves `out-of-bounds`, `use-after-free` and `write-protected`.
 */
function checkObject(emitter: ObjectEmitter, register: number, span: Span): void {
  const { kinds } = emitter.known(register);
  const { address, index, high } = span;
  // With one kind, V8 joins its constant to the other.
  const last =
    index !== undefined
      ? (index + high - 1) | 0
      : kinds & (kinds - 1)
        ? sub(add(address, high - 1), baseIn(emitter, register))
        : sub(add(address, high - 1 + Math.log2(kinds)), emitter.tag(register));
  requireInside(emitter, last, emitter.attribute(register), span);
}

/**
 * Passes only a growable frame that no sweep is renumbering, and never a poisoned key.
 * Serves `dangling-reference` and `out-of-bounds`.
 */
function checkFrame(emitter: ObjectEmitter, register: number, span: Span): void {
  const base = emitter.hold(baseIn(emitter, register));
  if (!emitter.known(register).live) {
    emitter.exitIf(
      ne(or(shl(emitter.attribute(register), KEY_SHIFT), WordTag.FrameHeader), load(base, FrameWord.Key)),
    );
  }
  const below = sub(add(base, -1 - span.low), span.address);
  requireInside(emitter, below, shr(load(base, FrameWord.Size), 1), span);
}

/** The remainder by 4 of the address that an instruction names, if the facts tell. */
function knownRemainder(
  emitter: ObjectEmitter,
  { instruction: { effect }, rs1, immediate }: Decoded,
): number | undefined {
  const { reach, index } = emitter.known(rs1);
  const isFixed = !('indexed' in effect && effect.indexed) && (reach?.aligned || index !== undefined);
  return isFixed ? ((reach?.aligned ? 0 : index!) + immediate) & 3 : undefined;
}

interface Transfer {
  readonly width: number;
  readonly indexed: boolean;
  readonly writes: boolean;
  readonly tagged: (address: Operand) => void;
  readonly raw: (address: Operand) => void;
}

/** Serves `not-a-pointer`, `null-dereference`, `code-access`, `misaligned-access`, `write-protected` and `frame-slot`. */
export function access(
  emitter: ObjectEmitter,
  step: Step,
  { width, indexed, writes, tagged, raw }: Transfer,
): void {
  const { decoded, seen } = step;
  const { rs1 } = decoded;
  const { address, offset } = effectiveAddress(emitter, decoded, indexed);
  const met = firstKinds(seen);
  const objects = writes ? WRITABLE : READABLE;
  const { reach, index, kinds: possible } = emitter.known(rs1);
  const checked = isWithinReach(reach, offset, width);
  const ahead =
    offset === undefined || checked || seen & Seen.Narrowed ? undefined : spanAhead(emitter, step, width);
  const [low, high] = ahead ? [ahead.low - offset!, ahead.high - offset!] : [0, width];
  if (!checked && possible & (possible - 1)) emitter.pinTag(rs1);
  if (width > 1) emitter.exitIf(and(knownRemainder(emitter, decoded) ?? address, width - 1));
  const through = (kinds: Kinds, check: typeof checkObject): Case | false =>
    (met & kinds) !== 0 && [
      hasKind(emitter, rs1, met & kinds),
      () => {
        narrow(emitter, rs1, met & kinds);
        const distance = index === undefined || offset === undefined ? undefined : (index + offset) | 0;
        if (!checked) check(emitter, rs1, { address, index: distance, low, high, width });
        if (!emitter.known(rs1).live) emitter.learnOfPointer(rs1, { live: true });
        // A variable's block may end at any instruction, so no access through such a pointer vouches for another.
        if (kinds === FRAME_KIND && checkLocalBounds(emitter, rs1, address, width, seen)) return;
        extendReach(emitter, rs1, offset, width, true);
        if (ahead) extendReach(emitter, rs1, ahead.low, ahead.high - ahead.low, false);
      },
    ];
  const taggedKinds = met & (objects | FRAME_KIND);
  const inTaggedWords = (): void => {
    const place = seen & Seen.UnusualFrame ? emitter.temporary() : undefined;
    const inFrame: Case | false =
      place !== undefined
        ? [
            hasKind(emitter, rs1, FRAME_KIND),
            () => {
              locateInAnyFrame(emitter, step, address, width, writes, place);
              checkLocalBounds(emitter, rs1, address, width, seen);
            },
          ]
        : through(FRAME_KIND, checkFrame);
    if (place !== undefined) emitter.emit(setLocal(place, address));
    if (checked) requireKind(emitter, rs1, objects | FRAME_KIND);
    else emitter.cases([through(objects, checkObject), inFrame]);
    const word = place === undefined ? address : getLocal(place);
    if (writes && width === 4 && emitter.mayBe(rs1, FRAME_KIND)) emitter.exitIf(isReservedWord(load(word)));
    tagged(word);
  };
  const inRawBytes = (): void => {
    emitter.cases([through(RAW, checkObject)]);
    raw(address);
  };
  if (!(met & RAW)) inTaggedWords();
  else
    emitter.cases(
      [
        [taggedKinds && hasKind(emitter, rs1, taggedKinds), inTaggedWords],
        [Number(emitter.mayBe(rs1, RAW)), inRawBytes],
      ],
      !writes,
    );
}

export function emitLoad(
  emitter: ObjectEmitter,
  step: Step,
  width: number,
  signed: boolean,
  indexed: boolean,
): void {
  const { rd, rs1 } = step.decoded;
  const transfer: Transfer = {
    width,
    indexed,
    writes: false,
    tagged: (address) => loadTagged(emitter, step, address, width, signed),
    raw: (address) => emitter.setData(rd, load(address, 0, width, signed)),
  };
  if (!(step.seen & Seen.ReadOnly)) return access(emitter, step, transfer);
  emitter.cases(
    [
      [hasKind(emitter, rs1, withMarked(OBJECT_KINDS)), () => loadByHeader(emitter, step, transfer)],
      (firstKinds(step.seen) & FRAME_KIND) !== 0 && [1, () => access(emitter, step, transfer)],
    ],
    true,
  );
}

/** A sealed object's size is in its header alone. Serves `out-of-bounds` and `misaligned-access`. */
function loadByHeader(
  emitter: ObjectEmitter,
  { decoded }: Step,
  { width, indexed, tagged, raw }: Transfer,
): void {
  const { rd, rs1 } = decoded;
  const { address } = effectiveAddress(emitter, decoded, indexed);
  const { base, size, mark } = openForReading(emitter, rs1, OBJECT_KINDS);
  emitter.exitIf(and(address, width - 1));
  emitter.exitIf(geu(add(sub(address, base), width - 1), size));
  emitter.cases(
    [
      [hasKind(emitter, rs1, withMarked(RAW)), () => raw(address)],
      [1, () => tagged(address)],
    ],
    true,
  );
  passMark(emitter, rd, mark);
}

/** A public area may lie at another remainder than the pointer says. */
function partIn(emitter: ObjectEmitter, { decoded, seen }: Step, address: Operand): Part {
  const isUsual = decoded.rs1 !== Register.Sp && !(seen & Seen.UnusualFrame);
  return partAt(emitter, address, isUsual ? knownRemainder(emitter, decoded) : undefined);
}

export function loadTagged(
  emitter: ObjectEmitter,
  step: Step,
  address: Operand,
  width: number,
  signed: boolean,
): void {
  const { decoded, seen } = step;
  if (width === 4) loadWord(emitter, decoded.rd, address, seen);
  else loadPart(emitter, decoded.rd, partIn(emitter, step, address), width, signed, seen);
}

/** Serves `frame-slot`. */
export function storeTagged(
  emitter: ObjectEmitter,
  address: Operand,
  source: number,
  width: number,
  step: Step,
): void {
  const { seen } = step;
  if (width === 4) return storeWord(emitter, address, source, seen);
  refuseReturnAddress(emitter, source);
  storePart(emitter, partIn(emitter, step, address), emitter.value(source), width, seen);
}

/** Serves `type-mismatch`. */
export function emitStore(emitter: ObjectEmitter, step: Step, width: number, indexed: boolean): void {
  const source = indexed ? step.decoded.rs3 : step.decoded.rs2;
  access(emitter, step, {
    width,
    indexed,
    writes: true,
    tagged: (address) => storeTagged(emitter, address, source, width, step),
    raw(address) {
      emitter.requireData(source);
      emitter.emit(store(address, 0, emitter.value(source), width));
    },
  });
}

/**
 * The base and size of an object that is neither sealed nor freed.
 * Serves `use-after-free` and `write-protected`.
 */
export function openObject(emitter: ObjectEmitter, register: number, kinds: Kinds): OpenObject {
  requireKind(emitter, register, kinds);
  const base = emitter.hold(baseIn(emitter, register));
  const header = emitter.hold(load(base, -HEADER_BYTES));
  emitter.exitIf(shr(header, 30));
  return { base, size: shr(header, 2) };
}
