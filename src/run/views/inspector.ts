import type { ObjectHart } from '../../core/object/hart.js';
import type { StaticObject } from '../../load/program.js';
import type { SourceMap } from '../../load/source-map.js';
import { firstSlot, headerOf, isFreed, slotCount } from '../../objects/cells.js';
import { publicBytes } from '../../objects/frame-access-rules.js';
// prettier-ignore
import {
  FrameWord, GATE_SLOT_OFFSET, RETURN_SLOT_OFFSET, Shape, frameDataBytes, frameKey, frameOldKey, frameShape,
  frameSize, isLiveFrame, shapeSlots, slotOffset,
} from '../../objects/frame-layout.js';
import { blockIsOpen } from '../../objects/local-bounds.js';
// prettier-ignore
import {
  Kind, baseOf, isObject, isPoisoned, isReadOnly, isReturnAddress, keyBeforePoison, kindOf,
} from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
// prettier-ignore
import {
  HeaderFlag, headerSize, headerTag, isObjectPointer, isPointerBox, isPrimitiveBox, isReserved, isSmall,
  reservedPayload,
} from '../../objects/words.js';
import type { FrameView, ObjectKind, ObjectView, PointerValue, Value, WordView } from './views.js';

export const OBJECT_KINDS: readonly ObjectKind[] = ['ordinary', 'data-only', 'split'];

const POINTER_KINDS: Record<Exclude<Kind, Kind.Data>, PointerValue['kind']> = {
  [Kind.Frame]: 'frame',
  [Kind.Ordinary]: 'ordinary',
  [Kind.Constant]: 'ordinary',
  [Kind.DataOnly]: 'data-only',
  [Kind.Split]: 'split',
  [Kind.Code]: 'code',
  [Kind.Io]: 'io',
};

export function frameKind(shape: number): FrameView['kind'] {
  if (shape & Shape.OnDemand) return 'on-demand';
  if (!(shape & Shape.Fixed)) return 'growable';
  return shape & Shape.Terminal ? 'terminal' : shape & Shape.Gate ? 'gate' : 'push';
}

function wordForm(word: number): WordView['form'] {
  if (isSmall(word)) return 'small-data';
  if (isPrimitiveBox(word)) return 'immediate-primitive';
  if (isObjectPointer(word)) return 'pointer';
  return isPointerBox(word) ? 'immediate-pointer' : 'io-pointer';
}

/** Reads the object machine into views. It changes nothing that a program can see. */
export class Inspector {
  private statics?: ReadonlyMap<number, StaticObject>;

  constructor(
    private readonly hart: ObjectHart,
    private readonly sourceMap: SourceMap,
    private readonly staticBases: readonly number[],
  ) {}

  register(register: number): Value {
    const { registers, space } = this.hart;
    const tag = registers.tag(register);
    const kind = kindOf(tag);
    if (kind === Kind.Data) return { kind: 'data', value: registers.value(register) };
    const attribute = registers.attribute(register);
    const local = kind === Kind.Frame ? registers.local(register) : 0;
    return {
      kind: isReturnAddress(tag) ? 'return-address' : POINTER_KINDS[kind],
      value: registers.value(register) >>> 0,
      base: baseOf(tag),
      index: (registers.value(register) - baseOf(tag)) | 0,
      readOnly: isReadOnly(tag),
      ...(kind === Kind.Frame && { key: keyBeforePoison(attribute, space.keyBits) }),
      state: register === Register.Sp ? 'live' : this.stateOf(tag, attribute, local),
      ...(local !== 0 && { variable: this.variableOf(local, (registers.value(register) - baseOf(tag)) | 0) }),
    };
  }

  private variableOf(number: number, index: number): PointerValue['variable'] {
    const { name, low, high, slack = 0 } = this.hart.space.locals!.local(number);
    return { ...(name !== undefined && { name }), size: high - low - slack, index: index - low - slack };
  }

  staticAt(base: number): StaticObject | undefined {
    this.statics ??= new Map(
      this.sourceMap.program.staticObjects.map((object, index) => [this.staticBases[index], object]),
    );
    return this.statics.get(base);
  }

  object(base: number): ObjectView {
    const { memory, space } = this.hart;
    const header = headerOf(memory, base);
    return {
      kind: OBJECT_KINDS[headerTag(header)],
      base,
      slots: slotCount(memory, base),
      size: headerSize(header),
      ...(!space.heap.holds(base) && { name: this.staticAt(base)?.name }),
      constant: base < space.map.variables.start,
      sealed: (header & HeaderFlag.Sealed) !== 0,
      freed: isFreed(memory, base),
    };
  }

  frame(base: number): FrameView {
    const { memory, stacks } = this.hart;
    const shape = frameShape(memory, base);
    const oldKey = frameOldKey(memory, base);
    const pushedAt = memory.get(base + FrameWord.PushedAt);
    // A shared prologue may push on a routine's behalf, so the routine is the one that uses the frame.
    const owned = base === stacks.top && stacks.ownsTop;
    const user = owned ? this.hart.pc : memory.get(base + FrameWord.LastCall) || pushedAt;
    return {
      kind: frameKind(shape),
      base,
      sp: base - frameSize(memory, base),
      stack: Math.floor((base - stacks.area.start) / stacks.stackBytes),
      slots: shapeSlots(shape),
      size: frameDataBytes(memory, base),
      key: frameKey(memory, base),
      ...(oldKey !== undefined && { oldKey }),
      publicBytes: publicBytes(this.hart.space, base),
      pushedAt,
      routine: this.sourceMap.routineAt(user),
      owned,
    };
  }

  /** Word `index` of the data bytes. */
  dataWord(owner: ObjectView | FrameView, index: number): WordView {
    const address = ('sp' in owner ? owner.sp & ~3 : owner.base) + 4 * index;
    return this.word(address, owner.kind === 'data-only' || owner.kind === 'split');
  }

  word(address: number, raw: boolean): WordView {
    if (!raw) return this.taggedWord(address);
    const bits = this.hart.memory.get(address);
    return { address, bits: bits >>> 0, form: 'raw', value: { kind: 'data', value: bits } };
  }

  slot(owner: ObjectView | FrameView, slot: number): WordView {
    const { memory } = this.hart;
    const { base } = owner;
    return this.taggedWord(
      'sp' in owner ? base + slotOffset(frameShape(memory, base), slot) : firstSlot(memory, base) + 4 * slot,
    );
  }

  /** A push frame's slot for ra, and a gate frame's for x3 too. */
  hiddenSlots({ kind, base }: FrameView): WordView[] {
    const offsets =
      kind === 'gate' ? [RETURN_SLOT_OFFSET, GATE_SLOT_OFFSET] : kind === 'push' ? [RETURN_SLOT_OFFSET] : [];
    return offsets.map((offset) => this.taggedWord(base + offset));
  }

  taggedWord(address: number): WordView {
    const { memory, space, code } = this.hart;
    const word = memory.get(address);
    const bits = word >>> 0;
    if (!isReserved(word)) {
      space.tagged.unpack(Register.Inspected, word);
      return { address, bits, form: wordForm(word), value: this.register(Register.Inspected) };
    }
    if (space.heap.holds(address))
      return { address, bits, form: 'stack', value: { kind: 'data', value: reservedPayload(word) } };
    const value = reservedPayload(word) & ~1;
    const base = code.at(value)?.start ?? value;
    const target: PointerValue = {
      kind: 'return-address',
      value,
      base,
      index: value - base,
      readOnly: false,
      state: 'live',
    };
    return { address, bits, form: 'return-slot', value: target };
  }

  private stateOf(tag: number, attribute: number, local: number): PointerValue['state'] {
    const { memory, space, pc } = this.hart;
    if (isObject(tag)) return isFreed(memory, baseOf(tag)) ? 'freed' : 'live';
    if (kindOf(tag) !== Kind.Frame) return 'live';
    if (isLiveFrame(memory, baseOf(tag), attribute))
      return local === 0 || blockIsOpen(space, local, baseOf(tag), pc) ? 'live' : 'dangling';
    return isPoisoned(attribute) ? 'poisoned' : 'dangling';
  }
}
