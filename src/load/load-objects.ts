// Puts a program into the object machine's memory.
import { slotBytesFor } from '../core/code-block.js';
import { CodeObjects, type SymbolPointer } from '../core/object/code-objects.js';
import { once } from '../isa/define.js';
import { LocalBounds, localTableBytes } from '../objects/local-bounds.js';
import { FIRST_GUEST_ADDRESS, Memory, type Range } from '../objects/memory.js';
import { Registers } from '../objects/registers.js';
import { ObjectSpace, type SpaceOptions, type StackParameters } from '../objects/space.js';
import { CELL_ALIGNMENT, HEADER_BYTES, codeHeader } from '../objects/words.js';
import { InputError } from '../text/input-error.js';
import { alignUp, counted } from '../text/numbers.js';
import type { Program, Reference } from './program.js';
import { SourceMap } from './source-map.js';
import { LinkedBytes, fillStatics, layOutStatics, type Resolve } from './statics.js';

/** Code runs where it was linked if that is between these two, and is otherwise moved to the third. */
const LOWEST_CODE = FIRST_GUEST_ADDRESS + CELL_ALIGNMENT;
const HIGHEST_CODE = 64 << 20;
const MOVED_CODE = 0x10000;

/** Address space for stacks: it costs the host nothing until it is used. */
const STACK_AREA_BYTES = 512 << 20;
const MAX_STACKS = 256;

/** Guest addresses stay positive as 32-bit integers. */
const ADDRESS_LIMIT = 2 ** 31 - 0x10000;

export interface ObjectLoadOptions extends SpaceOptions {
  readonly heapBytes: number;
  readonly provenance: boolean;
  readonly reuse?: Memory;
}

export interface LoadedObjects {
  readonly space: ObjectSpace;
  readonly code: CodeObjects;
  readonly sourceMap: SourceMap;
  /** By index into `Program.staticObjects`. */
  readonly staticBases: readonly number[];
}

function endOfCode({ codeObjects }: Program): number {
  return codeObjects.reduce((end, { address, size }) => Math.max(end, address + size), 0);
}

function codeShift(program: Program): number {
  const start = program.codeObjects[0].address;
  const end = endOfCode(program);
  if (end - start > HIGHEST_CODE - MOVED_CODE - 0x1000) {
    throw new InputError({ message: `the code spans ${counted(end - start, 'byte')}; the limit is 64 MiB` });
  }
  return start >= LOWEST_CODE && end <= HIGHEST_CODE ? 0 : MOVED_CODE - (start - (start % 0x1000));
}

function checkLoadable(program: Program): readonly Reference[] {
  if (!program.references) {
    throw new InputError({
      message: 'the file has no relocations, so its objects cannot be told apart and given bounds',
      hint: 'link it with -Wl,--emit-relocs,--no-relax and compile with -mno-relax, or run it unchecked with --flat',
      ...program.flatOnly,
    });
  }
  if (
    !program.codeObjects.some(
      ({ address, size }) => program.entry >= address && program.entry <= address + size,
    )
  ) {
    throw new InputError({ message: 'the entry point is not in the code' });
  }
  return program.references;
}

/** What a `lui` or `auipc` would give on the flat machine. */
function upperValue(linked: LinkedBytes, site: number): number {
  const word = linked.word(site);
  const compressed = (word & 0b11) !== 0b11;
  if (compressed) return (((word << 19) >> 31) << 17) | (((word >> 2) & 0x1f) << 12);
  const relative = (word & 0x20) === 0;
  return (word & ~0xfff) + (relative ? site : 0);
}

/** Only an access that would otherwise fault asks, so most runs never decode the debugging information. */
function stackParametersOf(program: Program, shift: number): StackParameters {
  const takers = once(() =>
    (program.functions ?? []).filter((each) => each.stackParameterBytes !== undefined),
  );
  // With damaged information, any function may have any number.
  return (at) =>
    program.locals?.note !== undefined
      ? Infinity
      : takers().find(({ address, size }) => (at - shift - address) >>> 0 < size)?.stackParameterBytes;
}

function following(previous: Range, bytes: number, offset = 0): Range {
  const start = alignUp(previous.end, 0x1000) + offset;
  return { start, end: start + bytes };
}

/** Objects that never move get addresses of their own, and their boxes as many of those left as they could need. */
function layOutHeap(stacks: Range, { heapBytes, rules }: ObjectLoadOptions): { fixed?: Range; heap: Range } {
  const firstHeader = CELL_ALIGNMENT - HEADER_BYTES;
  const objects = following(stacks, heapBytes, firstHeader);
  const left = ADDRESS_LIMIT - alignUp(objects.end, 0x1000) - CELL_ALIGNMENT;
  if (left < 0) {
    throw new InputError({
      message: 'the program, its stacks and its heap need more than 2 GiB',
      hint: 'lower --heap',
    });
  }
  if (rules.collector === 'sliding') return { heap: objects };
  return { fixed: objects, heap: following(objects, Math.min(heapBytes, left), firstHeader) };
}

export function loadObjects(program: Program, options: ObjectLoadOptions): LoadedObjects {
  const references = checkLoadable(program);
  const shift = codeShift(program);
  const codeEnd = endOfCode(program) + shift;
  const layout = layOutStatics(program, codeEnd + 4);

  const stackCount = Math.max(2, Math.min(MAX_STACKS, Math.floor(STACK_AREA_BYTES / options.stackBytes)));
  const code = { start: program.codeObjects[0].address + shift, end: codeEnd };
  const locals = options.rules.locals === 'variable' ? program.locals : undefined;
  const localTable = locals && following(layout.boxRoom, localTableBytes(code));
  const stacks = following(localTable ?? layout.boxRoom, stackCount * options.stackBytes);
  const { fixed, heap } = layOutHeap(stacks, options);
  const provenance = options.provenance ? following(heap, options.heapBytes + CELL_ALIGNMENT) : undefined;
  const slots = following(provenance ?? heap, slotBytesFor(code.end - code.start));
  const memory = Memory.zeroed(slots.end, options.reuse);
  const registers = new Registers(memory);

  const linked = new LinkedBytes(program);
  for (const { address, size, publicSize } of program.codeObjects) {
    memory.bytes.set(linked.slice(address, size), address + shift);
    memory.set(address + shift - 2 * HEADER_BYTES, codeHeader(size));
    memory.set(address + shift - HEADER_BYTES, codeHeader(publicSize));
  }

  const resolve: Resolve = ({ space, target }, value) => {
    if (space === 'absolute') return { base: 0, index: value | 0 };
    const { address } = (space === 'code' ? program.codeObjects : program.staticObjects)[target];
    return { base: space === 'code' ? address + shift : layout.bases[target], index: (value - address) | 0 };
  };
  const symbolPointers = new Map<number, SymbolPointer>();
  for (const reference of references) {
    const { kind, site, relaxedBase } = reference;
    if (kind === 'upper')
      symbolPointers.set(site + shift, resolve(reference, relaxedBase ?? upperValue(linked, site)));
  }
  const staticBoxes = fillStatics(program, layout, memory, registers, resolve);

  const { constants, variables, bases } = layout;
  const objects = program.codeObjects.map(({ context, ...object }) => ({
    ...object,
    address: object.address + shift,
    contextBase: context === undefined ? undefined : bases[context],
  }));
  return {
    space: new ObjectSpace(
      memory,
      registers,
      { constants, variables, staticBoxes, stacks, fixed, heap, provenance },
      options,
      stackParametersOf(program, shift),
      locals && localTable && new LocalBounds(memory, locals, localTable, code, shift),
    ),
    code: new CodeObjects(objects, symbolPointers, memory, slots),
    sourceMap: new SourceMap(program, shift),
    staticBases: bases,
  };
}
