// Loads and stores.
import { loadFromDevice, storeToDevice } from './devices.js';
import type { Window } from './flat.js';
import { switchStack, write } from './frames.js';
import { checkVariable } from './locals.js';
import { serveHost } from './spike.js';
// prettier-ignore
import {
  UNKNOWN, UNSURE, ZERO, copyOf, data, fault, giveUp, isFixed, need, newPointer, viewOf, withIndex,
  type Device, type Frame, type Pointer, type Thing, type Value, type Word, type Words,
} from './values.js';
import { FP, RA, ROOT, SP, type World } from './world.js';

export interface Access {
  readonly base: number;
  /** In bytes or slots. */
  readonly offset: number;
  readonly width: number;
  readonly slot: boolean;
  readonly writes: boolean;
  readonly anyAlignment?: boolean;
  readonly byHost?: boolean;
  /** It is an `sb`, under a rule that lets that mark a pointer. */
  readonly marks?: boolean;
}

/** Where an access lands. `at` counts bytes, also among slots. */
export interface Spot {
  readonly words: Words;
  readonly at: number;
  raw: boolean;
  device: Device | undefined;
  readonly inOwnFrame: boolean;
  hidden: boolean;
  passesReadOnly: boolean;
}

function spotAt(words: Words, at: number, inOwnFrame = false): Spot {
  return { words, at, raw: false, device: undefined, inOwnFrame, hidden: false, passesReadOnly: false };
}

export function pointerIn(value: Value): Pointer {
  if (value.kind === 'pointer') return value;
  return fault(need(value.bits) === 0 ? 'null-dereference' : 'not-a-pointer');
}

function check(position: number, width: number, size: number): void {
  if (position < 0 || position + width > size) fault('out-of-bounds');
}

function aligned(at: number, { width, anyAlignment }: Access): number {
  return at % width === 0 || anyAlignment ? at : fault('misaligned-access');
}

export const publicBytesOf = ({ rules }: World, frame: Frame): number =>
  rules['public-area'] === 'none' ? 0 : frame.publicBytes;

function inPublicArea(
  world: World,
  frame: Frame | undefined,
  position: number,
  access: Access,
): Spot | undefined {
  if (!frame || position < 0 || position + access.width > publicBytesOf(world, frame)) return undefined;
  return spotAt(frame.data, aligned(frame.low + position, access));
}

function inFrame(world: World, frame: Frame, index: number, access: Access): Spot {
  const { base, width, slot, writes } = access;
  const inOwnFrame = world.stack.owned && frame === world.top;
  const position = (index - frame.low) | 0;
  if (slot) {
    check(position, 1, frame.slotCount);
    return spotAt(frame.slots, 4 * position, inOwnFrame);
  }
  const beyond = inPublicArea(world, frame.caller, position - frame.size, access);
  const isParameter = position - frame.size + width <= (frame.parameterBytes ?? 0);
  const mayWrite = isParameter || (inOwnFrame && (base === SP || base === FP));
  if (beyond) return writes && !mayWrite ? fault('write-protected') : beyond;
  check(position, width, frame.size);
  return spotAt(frame.data, aligned(index, access), inOwnFrame);
}

export function checkWritable(world: World, thing: Thing): void {
  if (thing.origin === 'constant' || (thing.sealed && !world.machineMode)) fault('write-protected');
}

function inThing(world: World, thing: Thing, index: number, access: Access): Spot {
  const { width, slot, writes } = access;
  check(index, slot ? 1 : width, slot ? thing.slotCount : thing.size);
  const at = slot ? 4 * index : aligned(index, access);
  if (writes) checkWritable(world, thing);
  const spot = spotAt(slot ? thing.slots : thing.data, at);
  spot.raw = !slot && thing.kind !== 'ordinary';
  spot.passesReadOnly = thing.sealed;
  return spot;
}

function inDevice(device: Device, index: number, access: Access): Spot {
  check(index, access.width, access.slot ? 0 : device.size);
  const spot = spotAt(new Map(), aligned(index, { ...access, anyAlignment: false }));
  spot.raw = true;
  spot.device = device;
  return spot;
}

function inTarget(world: World, pointer: Pointer, access: Access): Spot {
  const { target } = pointer;
  const index = (): number => (need(pointer.index) + access.offset) | 0;
  switch (target.kind) {
    case 'code':
      return fault('code-access');
    case 'frame':
      if (target.popped) fault('dangling-reference');
      if (!access.slot) checkVariable(world, target, pointer, access.offset, access.width);
      return inFrame(world, target, index(), access);
    case 'io':
      return inDevice(target, index(), access);
    default:
      return target.freed ? fault('use-after-free') : inThing(world, target, index(), access);
  }
}

function inWindow(world: World, flat: Window, access: Access): Spot {
  const address = aligned((need(viewOf(world.get(access.base))) + access.offset) | 0, access);
  const isInGap = (end: number): boolean => end > flat.programBreak && end < need(viewOf(world.get(SP)));
  if (world.dialect === 'venus' && !access.byHost && [address, address + access.width].some(isInGap))
    fault('access-fault');
  return flat.holds(address, access.width) ? spotAt(flat.words, address) : fault('access-fault');
}

export function locate(world: World, access: Access): Spot {
  world.attempt = access;
  if (world.flat) return inWindow(world, world.flat, access);
  if (access.base === SP && !world.stack.owned)
    return (!access.slot && inPublicArea(world, world.top, access.offset, access)) || fault('frame-state');
  const pointer = pointerIn(world.get(access.base));
  const spot = inTarget(world, pointer, access);
  if (pointer.readOnly && access.writes) fault('write-protected');
  spot.passesReadOnly ||= pointer.readOnly;
  return spot;
}

/** In a frame made by push, ra goes through x2 to its hidden slot; so does x3 in a gate frame. */
function hiddenSlot({ stack, top }: World, base: number, moved: number): Spot | undefined {
  const hidden = moved === RA ? isFixed(top) : moved === ROOT && top.shape === 'gate';
  if (base !== SP || !stack.owned || !hidden) return undefined;
  if (top.shape === 'terminal') fault('frame-slot');
  const spot = spotAt(top.hidden, 4 * moved, true);
  spot.hidden = true;
  return spot;
}

/** Where an access that moves a register lands. Observers hear of it, unless the instruction faults. */
function reach(world: World, access: Access, moved: number, writes: boolean): Spot {
  const hidden = hiddenSlot(world, access.base, moved);
  const { base, offset, width, slot } = access;
  world.story?.noteAccess(base, hidden ? 0 : offset, width, writes, slot || hidden !== undefined);
  return hidden ?? locate(world, access);
}

export const wordAt = ({ words, at }: Spot): Word => words.get(at >> 2) ?? ZERO;

export function valueAt(spot: Spot): Value {
  const word = wordAt(spot);
  if (word.kind === 'saved') return word.value;
  return word.kind === 'data' || word.kind === 'pointer' ? word : fault('frame-slot');
}

function loadWord(world: World, spot: Spot, rd: number): Value {
  const word = wordAt(spot);
  if (word === UNSURE) giveUp('an address decides whether the word is a pointer');
  if (word.kind === 'return-slot' && rd === RA && spot.inOwnFrame) return word.address;
  const value = rd === RA && world.machineMode ? valueAt(spot) : copyOf(valueAt(spot));
  const marked = spot.passesReadOnly && value.kind === 'pointer' && value.target.kind !== 'code';
  return marked ? newPointer(value.target, value.index, true, value.variable) : value;
}

/** The value that is on its way to `rd`. */
export function load(world: World, rd: number, access: Access, signed: boolean): Value {
  const spot = reach(world, access, rd, false);
  if (spot.device) return extended(loadFromDevice(world, spot, rd, access.width), access.width, signed);
  if (spot.hidden || isWholeWord(spot, access.width)) return loadWord(world, spot, rd);
  const words = bytesOf(spot, access.width).map(valueAt);
  if (world.rules['pointer-bytes'] === 'fault' && words.some(({ kind }) => kind === 'pointer'))
    fault('type-mismatch');
  if (access.width === 1 && spot.at % 4 === 0 && words[0].kind === 'pointer')
    return { kind: 'data', bits: undefined, lowByteOf: words[0] };
  let bits = 0;
  for (let byte = 0; byte < words.length; byte++) {
    const view = viewOf(words[byte]);
    if (view === undefined) return UNKNOWN;
    bits |= ((view >> (8 * ((spot.at + byte) & 3))) & 0xff) << (8 * byte);
  }
  return extended(bits, access.width, signed);
}

const isWholeWord = ({ at }: Spot, width: number): boolean => width === 4 && at % 4 === 0;

const bytesOf = (spot: Spot, width: number): Spot[] =>
  Array.from({ length: width }, (_, byte) => spotAt(spot.words, spot.at + byte));

function extended(bits: number, width: number, signed: boolean): Value {
  const unused = 32 - 8 * width;
  return data(signed ? (bits << unused) >> unused : ((bits << unused) >>> unused) | 0);
}

function storeWord(world: World, spot: Spot, value: Value, { base, width, slot }: Access): void {
  let word: Word = value;
  if (value.kind === 'pointer' && value.call) {
    if (!spot.hidden && (width !== 4 || spot.raw)) fault('frame-slot');
    if (spot.hidden || (spot.inOwnFrame && base === SP && !slot))
      word = { kind: 'return-slot', address: value };
    else if (world.machineMode) valueAt(spot);
    else fault('frame-slot');
  }
  spot.words.set(spot.at >> 2, word);
}

function storePart(world: World, spot: Spot, value: Value, width: number): void {
  const bytes = bytesOf(spot, width);
  const bits = viewOf(value);
  bytes.forEach(valueAt);
  bytes.forEach((place, byte) => {
    const old = valueAt(place);
    const rest = old.kind === 'pointer' && world.rules['pointer-bytes'] === 'fault' ? 0 : viewOf(old);
    const shift = 8 * (place.at & 3);
    const known = rest !== undefined && bits !== undefined;
    spot.words.set(
      place.at >> 2,
      known ? data((rest & ~(0xff << shift)) | (((bits >> (8 * byte)) & 0xff) << shift)) : UNKNOWN,
    );
  });
}

/** A byte that changes a pointer's low four bits, and nothing else, leaves it a pointer. */
function marked(old: Value, value: Value): Value {
  const byte = value.kind === 'data' ? value.lowByteOf : value;
  if (
    old.kind === 'data' ||
    byte?.target !== old.target ||
    old.index === undefined ||
    byte.index === undefined
  )
    return UNSURE;
  // The data of a frame made by push may start anywhere.
  if (old.target.kind === 'frame' && isFixed(old.target)) return UNSURE;
  const changed = old.index ^ byte.index;
  return changed === 0 ? UNKNOWN : changed >>> 0 < 16 ? withIndex(old, byte.index) : UNSURE;
}

/** `source` is the register that the value comes from, or 0. */
export function store(world: World, source: number, value: Value, access: Access): void {
  const spot = reach(world, access, source, true);
  if (spot.hidden || (value.kind === 'pointer' && value.call)) return storeWord(world, spot, value, access);
  const old = valueAt(spot);
  if (spot.raw && value.kind === 'pointer') fault('type-mismatch');
  if (spot.device) return storeToDevice(world, spot, value, access.width);
  if (isWholeWord(spot, access.width)) storeWord(world, spot, value, access);
  else if (access.marks && spot.at % 4 === 0 && (old.kind === 'pointer' || old === UNSURE))
    spot.words.set(spot.at >> 2, marked(old, value));
  else storePart(world, spot, value, access.width);
  const { top, flat } = world;
  if (flat?.tohost) serveHost(world, flat, flat.tohost, spot.at);
  if (access.base === SP && spot.inOwnFrame && !isFixed(top)) {
    const end = 4 * Math.ceil((access.offset + access.width) / 4);
    top.publicBytes = Math.max(top.publicBytes, Math.min(end, top.size));
  }
}

export const slotAccess = (base: number, offset: number, writes: boolean): Access => ({
  base,
  offset,
  width: 4,
  slot: true,
  writes,
});

function checkBumperAccess(world: World, register: number): void {
  world.requireMachineMode();
  if (register !== SP) fault('type-mismatch');
}

function checkPointerOrNull(word: Word): void {
  if (word.kind === 'data' && need(word.bits) !== 0) fault('type-mismatch');
}

export function loadSlot(world: World, rd: number, access: Access, pointersOnly: boolean): void {
  const spot = reach(world, access, rd, false);
  const word = wordAt(spot);
  if (word.kind === 'bumper') {
    checkBumperAccess(world, rd);
    return switchStack(world, word.stack);
  }
  if (pointersOnly && !spot.hidden) checkPointerOrNull(word);
  write(world, rd, loadWord(world, spot, rd));
}

export function storeSlot(world: World, source: number, access: Access, pointersOnly: boolean): void {
  const spot = reach(world, access, source, true);
  if (wordAt(spot).kind === 'bumper') {
    checkBumperAccess(world, source);
    world.stack.parked = true;
    return void spot.words.set(spot.at >> 2, { kind: 'bumper', stack: world.stack });
  }
  if (pointersOnly && !spot.hidden) checkPointerOrNull(world.get(source));
  storeWord(world, spot, world.get(source), access);
}
