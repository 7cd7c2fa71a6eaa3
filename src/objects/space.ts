import type { Observer } from './events.js';
import { Heap } from './heap.js';
import { LocalBounds } from './local-bounds.js';
import type { Memory, Range } from './memory.js';
import { Provenance } from './provenance.js';
import type { Registers } from './registers.js';
import { hasFastPaths, type Rules } from './rules.js';
import { Stacks } from './stacks.js';
import { TaggedWords } from './tagged-words.js';

/** The areas of the object machine's memory, from low addresses to high. Code lies below them all. */
export interface MemoryMap {
  readonly constants: Range;
  /** Writable static objects. Their headers look like small data, so collectors scan straight through. */
  readonly variables: Range;
  /** The immediates that static objects start with. They never move and name nothing that does. */
  readonly staticBoxes: Range;
  readonly stacks: Range;
  /** With the fixed collector, the objects. `heap` then has the boxes alone. */
  readonly fixed?: Range;
  readonly heap: Range;
  readonly provenance?: Range;
}

export interface SpaceOptions {
  readonly stackBytes: number;
  readonly keyBits: number;
  /** How much of the heap is used before the first collection. */
  readonly initialHeapBytes: number;
  readonly rules: Rules;
  readonly events: Observer;
}

/** The bytes of stack parameters that a compiler declares for the function at a code address, if any. */
export type StackParameters = (address: number) => number | undefined;

/** Everything that holds objects or pointers to them. */
export class ObjectSpace {
  readonly heap: Heap;
  readonly stacks: Stacks;
  readonly tagged: TaggedWords;
  readonly provenance?: Provenance;
  readonly keyBits: number;
  readonly rules: Rules;
  readonly hasFastPaths: boolean;
  readonly events: Observer;

  constructor(
    readonly memory: Memory,
    readonly registers: Registers,
    readonly map: MemoryMap,
    options: SpaceOptions,
    readonly stackParameters: StackParameters = () => undefined,
    /** Absent unless pointers may be narrowed to local variables. */
    readonly locals?: LocalBounds,
  ) {
    this.keyBits = options.keyBits;
    const { rules, events } = options;
    this.rules = rules;
    this.hasFastPaths = hasFastPaths(rules);
    this.events = events;
    this.heap = new Heap(memory, map, options);
    this.stacks = new Stacks(
      memory,
      registers,
      map.stacks,
      options.stackBytes,
      2 ** options.keyBits - 1,
      rules,
    );
    this.tagged = new TaggedWords(memory, registers, this.heap, map.variables.start, rules, events);
    if (map.provenance) this.provenance = new Provenance(memory, map.provenance.start - this.heap.lowestBase);
  }
}
