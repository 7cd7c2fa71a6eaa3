// Loads and stores through sp: the fast paths of objects/frame-access-rules.ts and core/object/return-slots.ts.
import { Seen } from '../../core/profile.js';
import { isReservedWord, spOf } from '../../core/wasm-layouts.js';
import {
  FrameWord,
  GATE_SLOT_OFFSET,
  RETURN_SLOT_OFFSET,
  Shape,
  shapeDataBytes,
  shapeSlots,
  slotOffset,
} from '../../objects/frame-layout.js';
import { RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { WordTag, roundToWord, smallWord } from '../../objects/words.js';
import { add, and, load, lt, or, select, shl, shr, store, type Operand } from '../../wasm/expressions.js';
import type { FrameFacts } from '../facts.js';
import type { Step } from '../region.js';
import { loadTagged, storeTagged } from './accesses.js';
import { expectsFrameOnDemand, requireFrameOnDemand } from './frames-on-demand.js';
import { expectsOwnFrame, ownFrame, requireOwnership, requireSize, topBase } from './frames.js';
import { requireKind, type ObjectEmitter } from './pointers.js';
import { loadWord, storeWord } from './words.js';

const { Ra, Sp, Root } = Register;

export interface StackAccess {
  /** The register that is loaded or stored. */
  readonly moved: number;
  readonly writes: boolean;
  readonly unit: { readonly width: number; readonly signed: boolean } | { readonly pointersOnly: boolean };
  /** Moves the word itself, for what is in no integer register. */
  readonly use?: (address: Operand) => void;
}

/** Serves `bad-return`. */
function loadReturnAddress(emitter: ObjectEmitter, address: Operand): void {
  const { all } = emitter.hart.code;
  const word = emitter.hold(load(address));
  const target = emitter.hold(and(shr(word, 4), ~1));
  emitter.require(isReservedWord(word));
  // The host's address lies below all code.
  emitter.exitIf(lt(target, all[0].start));
  const tag = all.reduce<Operand>(
    (below, { start }, index) =>
      index === 0 ? start | RETURN_ADDRESS : select(lt(target, start), below, start | RETURN_ADDRESS),
    0,
  );
  if (typeof tag === 'number') emitter.setFixedPointer(Ra, target, { tag, attribute: 0 });
  else emitter.setPointer(Ra, target, tag, and(shr(word, 4), 1), { kinds: 1 << RETURN_ADDRESS });
}

/** Serves `frame-slot`. */
function storeReturnAddress(emitter: ObjectEmitter, address: Operand): void {
  requireKind(emitter, Ra, 1 << RETURN_ADDRESS);
  const payload = or(emitter.value(Ra), and(emitter.attribute(Ra), 1));
  emitter.emit(store(address, 0, or(shl(payload, 4), WordTag.Reserved)));
}

const movesReturnAddress = ({ seen }: Step, moved: number): boolean =>
  moved === Ra && (seen & Seen.OtherWord) !== 0;

function inSlot(
  emitter: ObjectEmitter,
  { seen }: Step,
  { moved, writes }: StackAccess,
  address: Operand,
  pointersOnly: boolean,
): void {
  if (writes) storeWord(emitter, address, moved, seen, pointersOnly);
  else loadWord(emitter, moved, address, seen, pointersOnly);
}

/** Serves `frame-slot`. */
function inHiddenSlot(emitter: ObjectEmitter, step: Step, access: StackAccess, { shape }: FrameFacts): void {
  const { moved, writes } = access;
  emitter.exitIf(shape & Shape.Terminal);
  const address = emitter.hold(add(topBase(emitter), moved === Ra ? RETURN_SLOT_OFFSET : GATE_SLOT_OFFSET));
  if (movesReturnAddress(step, moved)) (writes ? storeReturnAddress : loadReturnAddress)(emitter, address);
  else inSlot(emitter, step, access, address, false);
}

/** Serves `frame-slot`. */
function inBytes(
  emitter: ObjectEmitter,
  step: Step,
  { moved, writes, use }: StackAccess,
  address: Operand,
  width: number,
  signed: boolean,
  mayBeSlot: boolean,
): void {
  if (writes && mayBeSlot && width === 4) emitter.exitIf(isReservedWord(load(address)));
  if (use) use(address);
  else if (writes) storeTagged(emitter, address, moved, width, step);
  else loadTagged(emitter, step, address, width, signed);
}

/** Serves `out-of-bounds` and `misaligned-access`, under the rule `public-area`. */
function publicAddress(emitter: ObjectEmitter, frame: Operand, position: number, width: number): Operand {
  const address = emitter.hold(add(spOf(frame), position));
  emitter.exitIf(
    or(lt(load(frame, FrameWord.PublicBytes), smallWord(position + width)), and(address, width - 1)),
  );
  return address;
}

/** Serves the rule `public-area`. */
function widenPublicArea(emitter: ObjectEmitter, frame: FrameFacts, end: number): void {
  if (frame.shape !== 0 || end <= frame.publicBytes) return;
  const base = topBase(emitter);
  // In a frame that this region pushed, the area is usually known exactly; but paths may have joined since.
  const old = emitter.hold(load(base, FrameWord.PublicBytes));
  emitter.emit(store(base, FrameWord.PublicBytes, select(lt(old, smallWord(end)), smallWord(end), old)));
  emitter.facts.frame = { ...frame, publicBytes: end };
}

/** Serves `out-of-bounds` and `frame-slot`. */
function inOwnBytes(
  emitter: ObjectEmitter,
  step: Step,
  access: StackAccess,
  known: FrameFacts,
  width: number,
  signed: boolean,
): void {
  const { immediate: offset } = step.decoded;
  const end = roundToWord(offset + width);
  const fixed = known.shape !== 0;
  const seenSize = known.exact ? known.size : step.prepared.lastFrame?.size;
  if (!fixed && seenSize !== undefined && seenSize % 4 === 0 && offset >= seenSize) {
    requireSize(emitter, known, seenSize, true);
    const caller = emitter.hold(load(topBase(emitter), FrameWord.Caller));
    inBytes(
      emitter,
      step,
      access,
      publicAddress(emitter, caller, offset - seenSize, width),
      width,
      signed,
      true,
    );
    return;
  }
  if (fixed) emitter.exitIf(Number(offset + width > shapeDataBytes(known.shape)));
  const frame = fixed ? known : requireSize(emitter, known, end, false);
  const address = emitter.hold(add(emitter.value(Sp), offset));
  if (width !== 4 || !movesReturnAddress(step, access.moved)) {
    const mayBeSlot = !fixed && (frame.returnSlot === undefined || frame.returnSlot === offset);
    inBytes(emitter, step, access, address, width, signed, mayBeSlot);
    if (access.writes) widenPublicArea(emitter, frame, end);
  } else if (access.writes) {
    storeReturnAddress(emitter, address);
    emitter.facts.frame = { ...frame, returnSlot: frame.returnSlot === -1 ? offset : undefined };
  } else {
    loadReturnAddress(emitter, address);
  }
}

/**
 * Returns false for what it leaves to the interpreter.
 * Serves `frame-state`, `out-of-bounds` and `misaligned-access`.
 */
export function emitStackAccess(emitter: ObjectEmitter, step: Step, access: StackAccess): boolean {
  const { immediate: offset } = step.decoded;
  const { moved, unit } = access;
  const bytes = 'width' in unit ? unit : undefined;
  if (offset < 0 || (bytes && offset % bytes.width !== 0)) return false;
  const onDemand = expectsFrameOnDemand(emitter, step);
  if (bytes && (onDemand || !expectsOwnFrame(emitter, step, true))) {
    if (!onDemand) requireOwnership(emitter, false);
    const caller = onDemand
      ? emitter.hold(load(requireFrameOnDemand(emitter), FrameWord.Caller))
      : topBase(emitter);
    inBytes(
      emitter,
      step,
      access,
      publicAddress(emitter, caller, offset, bytes.width),
      bytes.width,
      bytes.signed,
      true,
    );
    return true;
  }
  const frame = ownFrame(emitter, step);
  if ((moved === Ra && frame.shape & Shape.Fixed) || (moved === Root && frame.shape & Shape.Gate)) {
    inHiddenSlot(emitter, step, access, frame);
  } else if ('width' in unit) {
    inOwnBytes(emitter, step, access, frame, unit.width, unit.signed);
  } else {
    emitter.exitIf(Number(offset >= shapeSlots(frame.shape)));
    inSlot(
      emitter,
      step,
      access,
      emitter.hold(add(topBase(emitter), slotOffset(frame.shape, offset))),
      unit.pointersOnly,
    );
  }
  return true;
}
