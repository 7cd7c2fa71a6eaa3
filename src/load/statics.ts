// Gives each static object a cell of its own, and fills it with tagged words.
import type { BoxAllocator } from '../objects/heap.js';
import type { Memory, Range } from '../objects/memory.js';
import { Register, type Registers } from '../objects/registers.js';
import { TaggedWords } from '../objects/tagged-words.js';
import { CELL_ALIGNMENT, HEADER_BYTES, HeaderTag, MAX_OBJECT_BYTES, header } from '../objects/words.js';
import { InputError } from '../text/input-error.js';
import { alignUp, counted, wordIn } from '../text/numbers.js';
import { lastAtOrBelow } from '../text/search.js';
import type { Program, Reference, Section, StaticObject } from './program.js';

/** An object keeps the alignment that it was linked with, up to this. */
const MAX_KEPT_ALIGNMENT = 4096;

export interface StaticLayout {
  /** By index into `Program.staticObjects`. */
  readonly bases: readonly number[];
  readonly constants: Range;
  readonly variables: Range;
  /** Room for the immediates, should every word need one. */
  readonly boxRoom: Range;
}

function refuse(program: Program, { place }: StaticObject, message: string, hint?: string): never {
  throw new InputError({
    message,
    hint,
    ...(place && { file: program.files[place.file].name, line: place.line }),
  });
}

/** Reads a program's bytes by link address, with its rewrites made. */
export class LinkedBytes {
  private readonly starts: readonly number[];
  private readonly sections: readonly Section[];

  constructor({ sections, rewrites = [] }: Pick<Program, 'sections' | 'rewrites'>) {
    this.starts = sections.map(({ address }) => address);
    this.sections =
      rewrites.length === 0
        ? sections
        : sections.map((each) => ({ ...each, bytes: new Uint8Array(each.bytes) }));
    for (const { address, width, value } of rewrites) {
      const section = this.sections[lastAtOrBelow(this.starts, address)] as Section | undefined;
      for (let byte = 0; section && byte < width; byte++) {
        section.bytes[address - section.address + byte] = value >>> (8 * byte);
      }
    }
  }

  /** The bytes of a stretch that are not implied zeros. It may span sections. */
  slice(address: number, size: number): Uint8Array {
    const { sections } = this;
    let result = new Uint8Array(0);
    for (
      let index = Math.max(0, lastAtOrBelow(this.starts, address));
      this.starts[index] < address + size;
      index++
    ) {
      const { bytes, address: start } = sections[index];
      const part = bytes.subarray(Math.max(0, address - start), address + size - start);
      if (part.length === size) return part;
      if (part.length === 0) continue;
      const joined = new Uint8Array(Math.max(0, start - address) + part.length);
      joined.set(result);
      joined.set(part, joined.length - part.length);
      result = joined;
    }
    return result;
  }

  word(address: number): number {
    const section = this.sections[lastAtOrBelow(this.starts, address)] as Section | undefined;
    const isWhole = section && address + 4 <= section.address + section.bytes.length;
    return isWhole ? wordIn(section.bytes, address - section.address) : wordIn(this.slice(address, 4), 0);
  }
}

export function layOutStatics(program: Program, start: number): StaticLayout {
  const bases: number[] = [];
  let free = alignUp(start, CELL_ALIGNMENT);
  const place = (constant: boolean): Range => {
    const first = free;
    program.staticObjects.forEach((object, index) => {
      if (object.constant !== constant) return;
      if (object.size > MAX_OBJECT_BYTES) {
        refuse(
          program,
          object,
          `'${object.name}' has ${counted(object.size, 'byte')}, more than a header can hold`,
        );
      }
      const linked = Math.min(MAX_KEPT_ALIGNMENT, (object.address & -object.address) >>> 0);
      bases[index] = alignUp(free + HEADER_BYTES, Math.max(CELL_ALIGNMENT, linked));
      free = bases[index] + alignUp(object.size, 4);
    });
    return { start: first, end: (free = alignUp(free + 1, CELL_ALIGNMENT)) };
  };
  const [constants, variables] = [place(true), place(false)];
  // Objects may overlap, as string literals that share a tail do, so they are counted one by one.
  const stored = program.sections.reduce((sum, { bytes }) => sum + alignUp(bytes.length, 4), 0);
  const dataBytes = program.staticObjects.reduce(
    (sum, { size }) => sum + Math.min(stored, alignUp(size, 4)),
    0,
  );
  const pointerBytes =
    CELL_ALIGNMENT * (program.references?.filter(({ kind }) => kind === 'word').length ?? 0);
  return { bases, constants, variables, boxRoom: { start: free, end: free + dataBytes + pointerBytes } };
}

/** Pointer boxes need 16-byte alignment, so they get the start of the room and primitives follow. */
class StaticBoxes implements BoxAllocator {
  readonly start = Infinity;

  constructor(public free: number) {}

  pointerBox(): number {
    return (this.free += CELL_ALIGNMENT) - CELL_ALIGNMENT;
  }

  primitiveBox(): number {
    return (this.free += 4) - 4;
  }
}

export type Resolve = (reference: Reference, linkedValue: number) => { base: number; index: number };

/** Returns the part of the room for boxes that it used. */
export function fillStatics(
  program: Program,
  layout: StaticLayout,
  memory: Memory,
  registers: Registers,
  resolve: Resolve,
): Range {
  const { staticObjects, references = [] } = program;
  const linked = new LinkedBytes(program);
  const boxes = new StaticBoxes(layout.boxRoom.start);
  const tagged = new TaggedWords(memory, registers, boxes, layout.variables.start);
  const starts = staticObjects.map(({ address }) => address);
  staticObjects.forEach(({ size }, index) =>
    memory.set(layout.bases[index] - HEADER_BYTES, header(HeaderTag.Ordinary, size)),
  );

  for (const reference of references) {
    const index =
      reference.kind === 'word' && reference.space !== 'absolute'
        ? lastAtOrBelow(starts, reference.site)
        : -1;
    const offset = reference.site - starts[index];
    if (index < 0 || offset + 4 > staticObjects[index].size) continue;
    if (offset % 4 !== 0) {
      const message = `'${staticObjects[index].name}' holds an address at byte ${offset}, and a pointer must fill an aligned word`;
      refuse(
        program,
        staticObjects[index],
        message,
        'give that word a label of its own, or align the object to 4',
      );
    }
    const pointer = resolve(reference, linked.word(reference.site));
    tagged.pointAt(Register.Scratch, pointer.base, pointer.index);
    memory.set(layout.bases[index] + offset, tagged.pack(Register.Scratch));
  }

  staticObjects.forEach(({ address, size }, index) => {
    const bytes = linked.slice(address, size);
    for (let offset = 0, place = layout.bases[index]; offset < bytes.length; offset += 4, place += 4) {
      if (memory.get(place) === 0) memory.set(place, tagged.packData(wordIn(bytes, offset)));
    }
  });
  return { start: layout.boxRoom.start, end: boxes.free };
}
