// How the addresses that GDB uses relate to the machine's.
import type { ObjectHart } from '../../core/object/hart.js';
import { FRAME_HEADER_BYTES, frameCaller, frameSize } from '../../objects/frame-layout.js';
import { Register } from '../../objects/registers.js';
import type { Value } from '../../run/views/views.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';

export interface Addresses {
  /** The 32 bits that GDB gets for a register's or a word's content. */
  shown(value: Value): number;
  shownCode(address: number): number;
  /** The machine's address for one of GDB's. */
  real(address: number): number | undefined;
  realCode(address: number): number;
}

/** What the program sees. */
export class OwnAddresses implements Addresses {
  constructor(private readonly directory: ObjectDirectory) {}

  shown({ value }: Value): number {
    return value;
  }

  shownCode(address: number): number {
    return address;
  }

  realCode(address: number): number {
    return address;
  }

  /** Past the top of a frame a program sees its caller's, and not the header that lies there. */
  real(address: number): number {
    const { machine, frameBases } = this.directory;
    const hart = machine.objectHart;
    if (!hart) return address;
    const { memory, stacks } = hart;
    // The stack parameters of a function with no frame are looked for above the frame that it would get.
    const sp = hart.registers.value(Register.Sp);
    if (!stacks.ownsTop && address < sp && address >= sp - FRAME_HEADER_BYTES)
      return address + FRAME_HEADER_BYTES;
    const index = lastAtOrBelow(frameBases, address);
    if (index < 0) return address;
    const caller = frameCaller(memory, frameBases[index]);
    const callerSp = caller === frameBases[index + 1] ? caller - frameSize(memory, caller) : 0;
    return address < callerSp ? callerSp + address - frameBases[index] : address;
  }
}

interface ClosedUpStacks {
  readonly moment: string;
  /** For each of `frameBases`, where GDB sees its sp, and how far up that is. */
  readonly starts: readonly number[];
  readonly shifts: readonly number[];
}

/**
 * What a linker's file describes: code and static objects where they were linked, and frames with no headers between
 * them. GDB would misread both through the machine's own addresses.
 */
export class LinkedAddresses implements Addresses {
  private readonly linked: readonly number[];
  private readonly shiftOfStatic: ReadonlyMap<number, number>;
  private closedUp?: ClosedUpStacks;

  constructor(
    private readonly directory: ObjectDirectory,
    private readonly hart: ObjectHart,
  ) {
    const { sourceMap, staticBases } = directory.machine;
    this.linked = sourceMap.program.staticObjects.map(({ address }) => address);
    this.shiftOfStatic = new Map(staticBases.map((base, index) => [base, this.linked[index] - base]));
  }

  shown(value: Value): number {
    if (value.kind === 'data' || value.kind === 'io') return value.value;
    if (value.kind === 'code' || value.kind === 'return-address')
      return this.shownCode(value.base) + value.index;
    if (value.kind !== 'frame') return value.value + (this.shiftOfStatic.get(value.base) ?? 0);
    const { frameBases } = this.directory;
    const index = lastAtOrBelow(frameBases, value.base);
    return value.value + (frameBases[index] === value.base ? this.stacks.shifts[index] : 0);
  }

  shownCode(address: number): number {
    return this.hart.code.at(address) ? address - this.directory.machine.sourceMap.shift : address;
  }

  realCode(address: number): number {
    return this.directory.machine.sourceMap.runAddress(address);
  }

  real(address: number): number | undefined {
    const { machine, frameBases } = this.directory;
    const object = lastAtOrBelow(this.linked, address);
    const offset = address - this.linked[object];
    if (offset < machine.sourceMap.program.staticObjects[object]?.size)
      return machine.staticBases[object] + offset;
    if (this.hart.wordAt(this.realCode(address)) !== undefined) return this.realCode(address);
    if (address >= this.hart.stacks.area.end) return address;
    const { starts, shifts } = this.stacks;
    const frame = lastAtOrBelow(starts, address);
    return address - shifts[frame] < frameBases[frame] ? address - shifts[frame] : undefined;
  }

  private get stacks(): ClosedUpStacks {
    const { moment, frameBases: bases } = this.directory;
    if (this.closedUp?.moment === moment) return this.closedUp;
    const { memory } = this.hart;
    const [starts, shifts] = [[...bases], [...bases]];
    for (let index = bases.length - 1; index >= 0; index--) {
      const caller = frameCaller(memory, bases[index]);
      const top = caller === bases[index + 1] ? starts[index + 1] : caller;
      starts[index] = top - frameSize(memory, bases[index]);
      shifts[index] = top - bases[index];
    }
    return (this.closedUp = { moment, starts, shifts });
  }
}
