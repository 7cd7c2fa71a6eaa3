// Shows the heap verifier memory that has been damaged. It must object each time.
import type { ObjectHart } from '../../core/object/hart.js';
import { registerName } from '../../isa/registers.js';
import { Fault } from '../../objects/fault.js';
import { passesKeyCheck } from '../../objects/frame-access-rules.js';
import { FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { REGISTER_BYTES, RegisterField, State } from '../../objects/memory.js';
import { Kind, READ_ONLY, baseOf, kindOf } from '../../objects/pointers.js';
import { ROOT_REGISTERS, Register } from '../../objects/registers.js';
// prettier-ignore
import {
  BOX_LOCAL_SHIFT, HEADER_BYTES, HeaderFlag, HeaderTag, PointerBox, WordTag, cellAddress, header,
  primitiveAddress, roundToWord,
} from '../../objects/words.js';
import type { Machine } from '../../run/machine.js';
import type { WordView } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import type { Survey } from './compare.js';
import { same } from './difference.js';
import type { Random } from './random.js';

/** A word of memory, what it becomes, and what the objection must name. */
type Blow = readonly [address: number, word: number, named?: string];

/** For each kind of damage, the places where it can be done. */
type Blows = Record<string, readonly Blow[]>;

class Sites {
  readonly objects: { readonly base: number; readonly size: number; readonly kind: string }[] = [];
  readonly frames: number[] = [];
  readonly registers = Array.from({ length: ROOT_REGISTERS - 1 }, (_, at) => at + 1).filter(
    (each) => each !== Register.Sp,
  );
  readonly tagged: readonly WordView[];

  constructor(
    readonly hart: ObjectHart,
    readonly survey: Survey,
  ) {
    for (const [target, base] of survey.bases) {
      if (target.kind === 'frame') this.frames.push(base);
      else if (target.origin === 'heap' && !target.freed)
        this.objects.push({ base, size: target.size, kind: target.kind });
    }
    this.tagged = this.words('small-data');
  }

  words(...forms: WordView['form'][]): WordView[] {
    return this.survey.words.filter(({ form }) => forms.includes(form));
  }

  holding(kind: Kind): number[] {
    return this.registers.filter((register) => kindOf(this.hart.registers.tag(register)) === kind);
  }

  flip(address: number, bits: number, named?: string): Blow {
    return [address, this.hart.memory.get(address) ^ bits, named];
  }
}

/** What a collector must not do, though it leaves memory well formed. */
function changes(sites: Sites, random: Random): Blows {
  const at = (register: number, field = 0): number => REGISTER_BYTES * register + field;
  const inBox = (field: PointerBox, bits: number): Blow[] =>
    sites
      .words('immediate-pointer')
      .map((word) => sites.flip(cellAddress(word.bits) + field, bits, hex(word.address)));
  const isLive = (register: number): boolean => passesKeyCheck(sites.hart.space, register);
  return {
    'changed data': sites.words('small-data').map(({ address }) => sites.flip(address, 2, hex(address))),
    'changed raw data': sites.words('raw').map(({ address }) => sites.flip(address, 1, hex(address))),
    'changed boxed data': sites
      .words('immediate-primitive')
      .map(({ address, bits }) => sites.flip(primitiveAddress(bits), 1, hex(address))),
    'a changed return slot': sites
      .words('return-slot', 'stack')
      .map(({ address }) => sites.flip(address, 0x40, hex(address))),
    'a lost pointer': sites.words('pointer').map(({ address }) => [address, 0, hex(address)]),
    'a moved pointer': inBox(PointerBox.Index, 1),
    'a changed read-only mark': inBox(PointerBox.Tag, READ_ONLY),
    'a changed variable in a box': sites
      .words('immediate-pointer')
      .filter(({ value }) => value.kind === 'frame')
      .map(({ address, bits }) =>
        sites.flip(cellAddress(bits) - HEADER_BYTES, 1 << BOX_LOCAL_SHIFT, hex(address)),
      ),
    'a changed register': sites.registers.map((each) =>
      sites.flip(at(each), 1, each < 32 ? registerName(each) : 'CSR'),
    ),
    'a changed variable': sites
      .holding(Kind.Frame)
      .map((each) => sites.flip(at(each, RegisterField.Local), 1)),
    'a changed key': sites
      .holding(Kind.Frame)
      .filter(isLive)
      .map((each) => sites.flip(at(each, RegisterField.Attribute), 1)),
    "a changed device's size": sites
      .holding(Kind.Io)
      .map((each) => sites.flip(at(each, RegisterField.Attribute), 2)),
    'a changed seal': sites.objects.map(({ base }) => sites.flip(base - HEADER_BYTES, HeaderFlag.Sealed)),
    "a changed frame's header": sites.frames.map((base) =>
      sites.flip(
        base + random.pick([FrameWord.PublicBytes, FrameWord.Shape, FrameWord.PushedAt, FrameWord.LastCall]),
        4,
      ),
    ),
  };
}

/** What a collector could not safely follow. */
function breakages(sites: Sites, random: Random): Blows {
  const { space, stacks, memory, registers } = sites.hart;
  const { heap } = space;
  const victim = random.pick(sites.tagged).address;
  const strays = (...words: number[]): Blow[] => words.map((word) => [victim, word]);
  const inFrames = (word: FrameWord, bad: (base: number) => number): Blow[] =>
    sites.frames.map((base) => [base + word, bad(base)]);
  const boxes = (form: WordView['form'], onHeap: boolean): WordView[] =>
    sites.words(form).filter(({ bits }) => bits >= heap.start === onHeap);
  const sharing = (words: WordView[]): Blow[] => strays(...words.map(({ bits }) => bits));
  const bases = sites.objects.map(({ base }) => base);
  const popped = sites
    .holding(Kind.Frame)
    .map((each) => baseOf(registers.tag(each)))
    .filter((base) => !sites.frames.includes(base));
  return {
    'a shared primitive': sharing(boxes('immediate-primitive', true)),
    'a shared immediate pointer': sharing(boxes('immediate-pointer', true)),
    'a shared static box': sharing(boxes('immediate-primitive', false)),
    'a static box that leads into the heap':
      bases.length === 0
        ? []
        : boxes('immediate-pointer', false).map(({ bits }) => [
            cellAddress(bits),
            bases[0] | OBJECT_KINDS[sites.objects[0].kind],
          ]),
    'a box where none is': strays(
      ...[heap.limit - 4, heap.state.end, space.map.staticBoxes.start - 4, space.map.staticBoxes.end].map(
        (box) => box | WordTag.Primitive,
      ),
    ),
    'an object where none is': strays(
      ...[
        heap.address + HEADER_BYTES,
        heap.lowestBase - 16,
        ...boxes('immediate-pointer', true)
          .slice(0, 1)
          .map(({ bits }) => cellAddress(bits)),
      ].map((base) => base | WordTag.Object),
    ),
    'a pointer into the middle of an object': strays(
      ...sites.objects.filter(({ size }) => size > 12).map(({ base }) => (base + 16) | WordTag.Object),
    ),
    "a frame's header among data": strays(WordTag.FrameHeader),
    "a frame's header where none is": popped.map((base) => [base, WordTag.FrameHeader]),
    'an object of another kind': sites
      .holding(Kind.DataOnly)
      .map((each) => sites.flip(REGISTER_BYTES * each + RegisterField.Tag, Kind.DataOnly ^ Kind.Split)),
    'an impossible header': bases.map((base) => [
      base - HEADER_BYTES,
      random.pick([header(HeaderTag.Code, 0), header(HeaderTag.DataOnly, heap.size)]),
    ]),
    'an impossible count of slots': sites.objects
      .filter(({ kind }) => kind === 'split')
      .map(({ base, size }) => sites.flip(base + roundToWord(size), random.pick([1, 1 << 31]))),
    'a frame with no header': inFrames(FrameWord.Key, () => 0),
    'a key above the pop counter': inFrames(
      FrameWord.Key,
      () => ((stacks.popCounter + 1) << KEY_SHIFT) | WordTag.FrameHeader,
    ),
    'a frame of an impossible size': inFrames(FrameWord.Size, (base) =>
      random.pick([memory.get(base + FrameWord.Size) | 1, -8, 2 * stacks.stackBytes]),
    ),
    'a broken chain of frames': inFrames(FrameWord.Caller, (base) =>
      random.pick([base, stacks.area.end + 16]),
    ),
    "an odd word in a frame's header": inFrames(random.pick([FrameWord.OldKey, FrameWord.LastCall]), () => 1),
    'a stack whose bottom is not empty': [0, 4, 8, 12, 16].map((offset) => [stacks.root + offset, 8]),
    'cells that overlap the primitives': [[State.AllocationLimit, heap.address - 4]],
  };
}

const OBJECT_KINDS: Record<string, Kind> = {
  ordinary: Kind.Ordinary,
  'data-only': Kind.DataOnly,
  split: Kind.Split,
};

/** The machine has a verifier, has just collected its heap, and will not run on. */
export function checkVerifier({ objectHart }: Machine, survey: Survey, random: Random): void {
  const { memory, collector, space } = objectHart!;
  const verifier = collector.verifier!;
  const sites = new Sites(objectHart!, survey);
  const objects = (what: string, look: () => void, named = ''): void => {
    let reason = '';
    try {
      look();
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      reason = thrown.reason;
    }
    same(
      `that the verifier objects to ${what} ${named}`.trim(),
      true,
      reason.startsWith('heap verification failed') && reason.includes(named),
    );
  };
  const tryEach = (blows: Blows, look: () => void): void => {
    for (const [what, places] of Object.entries(blows)) {
      if (places.length === 0) continue;
      const [address, word, named] = random.pick(places);
      const old = memory.get(address);
      memory.set(address, word);
      objects(what, look, named);
      memory.set(address, old);
    }
  };
  if (sites.tagged.length > 0) tryEach(breakages(sites, random), () => verifier.before('keys'));
  verifier.before('heap');
  tryEach(changes(sites, random), () => verifier.after!('keys'));
  if (space.heap.state.aligned.length > 0 || !space.heap.hasRoom(4, 0)) return;
  space.heap.primitiveBox();
  objects('garbage that is kept', () => verifier.after!('heap'));
}
