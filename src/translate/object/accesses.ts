// Loads and stores through pointers other than sp: the fast paths of objects/access-rules.ts.
import { Seen, firstKinds } from '../../core/profile.js';
import { isReservedWord } from '../../core/wasm-layouts.js';
import { FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { Kind } from '../../objects/pointers.js';
import { HEADER_BYTES, WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  getLocal, geu, load, ne, or, rotr, setLocal, shl, shr, store, sub, type Operand,
} from '../../wasm/expressions.js';
import type { Case } from '../emitter.js';
import { only, type Kinds } from '../facts.js';
import { effectiveAddress, extendReach, isWithinReach } from '../reach.js';
import type { Step } from '../region.js';
import { locateInAnyFrame } from './frame-pointers.js';
import { checkLocalBounds } from './locals.js';
// prettier-ignore
import {
  FRAME_KIND, baseIn, hasKind, narrow, refuseReturnAddress, requireKind, withMarked, type ObjectEmitter,
} from './pointers.js';
import { openForReading, passMark, type OpenObject } from './read-only.js';
import { loadPart, loadWord, storePart, storeWord } from './words.js';

const WRITABLE: Kinds = only(Kind.Ordinary);
const READABLE: Kinds = WRITABLE | only(Kind.Constant);
const RAW: Kinds = only(Kind.DataOnly) | only(Kind.Split);
export const OBJECT_KINDS: Kinds = READABLE | RAW;

/**
 * Rotating moves any misaligned bits to the top, so one comparison checks alignment and both ends.
 * Serves `out-of-bounds` and `misaligned-access`.
 */
function requireInside(emitter: ObjectEmitter, distance: Operand, size: Operand, width: number): void {
  const shift = Math.log2(width);
  emitter.exitIf(geu(rotr(distance, shift), shr(size, shift)));
}

/**
 * A sealed or freed object has the attribute 0, and so fails here.
 * Serves `out-of-bounds`, `use-after-free` and `write-protected`.
 */
function checkObject(emitter: ObjectEmitter, register: number, address: Operand, width: number): void {
  requireInside(emitter, sub(address, baseIn(emitter, register)), emitter.attribute(register), width);
}

/**
 * Passes only a growable frame that no sweep is renumbering, and never a poisoned key.
 * Serves `dangling-reference` and `out-of-bounds`.
 */
function checkFrame(emitter: ObjectEmitter, register: number, address: Operand, width: number): void {
  const base = emitter.hold(baseIn(emitter, register));
  if (!emitter.known(register).live) {
    emitter.exitIf(
      ne(or(shl(emitter.attribute(register), KEY_SHIFT), WordTag.FrameHeader), load(base, FrameWord.Key)),
    );
  }
  requireInside(emitter, sub(sub(base, address), width), shr(load(base, FrameWord.Size), 1), width);
}

interface Transfer {
  readonly width: number;
  readonly indexed: boolean;
  readonly writes: boolean;
  readonly tagged: (address: Operand) => void;
  readonly raw: (address: Operand) => void;
}

/** Serves `not-a-pointer`, `null-dereference`, `code-access`, `write-protected` and `frame-slot`. */
export function access(
  emitter: ObjectEmitter,
  { decoded, seen }: Step,
  { width, indexed, writes, tagged, raw }: Transfer,
): void {
  const { rs1 } = decoded;
  const { address, offset } = effectiveAddress(emitter, decoded, indexed);
  const met = firstKinds(seen);
  const objects = writes ? WRITABLE : READABLE;
  const checked = isWithinReach(emitter.known(rs1).reach, offset, width, true);
  const through = (kinds: Kinds, check: typeof checkObject): Case | false =>
    (met & kinds) !== 0 && [
      hasKind(emitter, rs1, kinds),
      () => {
        narrow(emitter, rs1, kinds);
        if (!checked) check(emitter, rs1, address, width);
        emitter.learn(rs1, { live: true });
        // A variable's block may end at any instruction, so no access through such a pointer vouches for another.
        if (kinds === FRAME_KIND && checkLocalBounds(emitter, rs1, address, width, seen)) return;
        extendReach(emitter, rs1, offset, width, true);
      },
    ];
  const taggedKinds = (met & objects ? objects : 0) | (met & FRAME_KIND);
  const inTaggedWords = (): void => {
    const place = emitter.temporary();
    const inFrame: Case | false =
      seen & Seen.UnusualFrame
        ? [
            hasKind(emitter, rs1, FRAME_KIND),
            () => {
              locateInAnyFrame(emitter, rs1, address, width, writes, place);
              checkLocalBounds(emitter, rs1, address, width, seen);
            },
          ]
        : through(FRAME_KIND, checkFrame);
    emitter.emit(setLocal(place, address));
    if (checked) requireKind(emitter, rs1, objects | FRAME_KIND);
    else emitter.cases([through(objects, checkObject), inFrame]);
    if (writes && width === 4 && emitter.mayBe(rs1, FRAME_KIND))
      emitter.exitIf(isReservedWord(load(address)));
    tagged(getLocal(place));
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

/** A sealed object's size is in its header alone. Serves `out-of-bounds`. */
function loadByHeader(
  emitter: ObjectEmitter,
  { decoded }: Step,
  { width, indexed, tagged, raw }: Transfer,
): void {
  const { rd, rs1 } = decoded;
  const { address } = effectiveAddress(emitter, decoded, indexed);
  const { base, size, mark } = openForReading(emitter, rs1, OBJECT_KINDS);
  requireInside(emitter, sub(address, base), size, width);
  emitter.cases(
    [
      [hasKind(emitter, rs1, withMarked(RAW)), () => raw(address)],
      [1, () => tagged(address)],
    ],
    true,
  );
  passMark(emitter, rd, mark);
}

export function loadTagged(
  emitter: ObjectEmitter,
  { decoded, seen }: Step,
  address: Operand,
  width: number,
  signed: boolean,
): void {
  if (width === 4) loadWord(emitter, decoded.rd, address, seen);
  else loadPart(emitter, decoded.rd, address, width, signed, seen);
}

/** Serves `frame-slot`. */
export function storeTagged(
  emitter: ObjectEmitter,
  address: Operand,
  source: number,
  width: number,
  seen: number,
): void {
  if (width === 4) return storeWord(emitter, address, source, seen);
  refuseReturnAddress(emitter, source);
  storePart(emitter, address, emitter.value(source), width, seen);
}

/** Serves `type-mismatch`. */
export function emitStore(emitter: ObjectEmitter, step: Step, width: number, indexed: boolean): void {
  const source = indexed ? step.decoded.rs3 : step.decoded.rs2;
  access(emitter, step, {
    width,
    indexed,
    writes: true,
    tagged: (address) => storeTagged(emitter, address, source, width, step.seen),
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
