// Memory as a debugger with addresses sees it: objects and frames, unboxed, with nothing between them.
import type { Edit } from '../../core/schedule.js';
import { Shortage } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import { isReserved } from '../../objects/words.js';
import type { Machine } from '../../run/machine.js';
import { refuse } from '../../text/input-error.js';
import { hex } from '../../text/numbers.js';
import { lastAtOrBelow } from '../../text/search.js';
import { isFrame, type ObjectDirectory, type Owner } from '../inspection/object-directory.js';
import type { Addresses } from './addresses.js';
import { toHex } from './packets.js';
import { callTableWord } from './unwinding.js';

/** `nop` and `ebreak`, long and short. */
const CALL_DUMMIES = ['13000000', '0100', '73001000', '0290'];

const isRaw = ({ kind }: Owner): boolean => kind === 'data-only' || kind === 'split';

export class GuestMemory {
  private readonly machine: Machine;
  private readonly statics: readonly number[];

  constructor(private readonly directory: ObjectDirectory) {
    this.machine = directory.machine;
    this.statics = this.machine.staticBases.toSorted((a, b) => a - b);
  }

  /** As many bytes as there are, up to the first that is missing. */
  read(addresses: Addresses, start: number, length: number): number[] {
    const bytes: number[] = [];
    while (bytes.length < length) {
      const address = addresses.real(start + bytes.length);
      const word = address === undefined ? undefined : this.wordAround(addresses, address);
      if (address === undefined || word === undefined) break;
      bytes.push((word >>> (8 * (address & 3))) & 0xff);
    }
    return bytes;
  }

  /** Every byte goes in as data, so a pointer that it lands on is destroyed. Refuses all of them or none. */
  planWrite(addresses: Addresses, start: number, bytes: Uint8Array): Edit {
    const { objectHart } = this.machine;
    // GDB undoes nothing when a call fails at sp, so it must fail at its first step: code of its own, below sp.
    const belowSp = addresses.shown(this.machine.register(Register.Sp)) - start;
    if (objectHart && belowSp > 0 && belowSp <= 64 && CALL_DUMMIES.includes(toHex(bytes)))
      refuse('on the object machine GDB cannot call a function');
    const present = this.read(addresses, start, bytes.length).length;
    if (present < bytes.length) refuse(`the program has no memory at ${hex(start + present)}`);
    if (!objectHart) {
      return (hart) => {
        hart.registers.setData(Register.Scratch, start);
        hart.storeBytes(Register.Scratch, bytes);
      };
    }
    const places = Array.from(bytes, (_, at) => this.writablePlace(addresses.real(start + at)!));
    try {
      // A word may get a box at its first byte.
      objectHart.space.heap.reserve(bytes.length + 8);
    } catch (thrown) {
      if (!(thrown instanceof Shortage)) throw thrown;
      refuse('the heap has no room for a box', "run 'monitor collect' first");
    }
    return (hart) => {
      const { memory, space } = hart as typeof objectHart;
      places.forEach(({ address, raw }, at) => {
        if (raw) memory.bytes[address] = bytes[at];
        else space.tagged.storePart(address, 1, bytes[at]);
      });
    };
  }

  private writablePlace(address: number): { address: number; raw: boolean } {
    const owner = this.ownerOf(address) ?? refuse('code cannot be written');
    if (!isFrame(owner) && owner.constant) refuse(`${owner.name ?? 'that object'} is constant`);
    if (isFrame(owner) && address >= owner.sp + owner.size) refuse("a frame's slots cannot be written");
    if (!isRaw(owner) && isReserved(this.machine.hart.memory.get(address)))
      refuse('a return slot cannot be written');
    return { address, raw: isRaw(owner) };
  }

  /** The aligned word that holds a byte, if the program has that byte. */
  private wordAround(addresses: Addresses, address: number): number | undefined {
    const { hart, inspector } = this.machine;
    if (address >= 2 ** 32) return undefined;
    if (hart.wordAt(address & ~1) !== undefined) return hart.wordAt(address & ~3);
    if (!inspector) return undefined;
    const owner = this.ownerOf(address);
    if (!owner) return callTableWord(this.directory, address - (address % 4));
    return addresses.shown(inspector.word(address & ~3, isRaw(owner)).value);
  }

  private ownerOf(address: number): Owner | undefined {
    const { directory } = this;
    const { area } = this.machine.objectHart!.stacks;
    if (address >= area.start && address < area.end) {
      const base = directory.frameBases.at(lastAtOrBelow(directory.frameBases, address) + 1);
      const frame = base === undefined ? undefined : directory.ownerAt(base);
      return frame && isFrame(frame) && address >= frame.sp ? frame : undefined;
    }
    const bases = address < area.start ? this.statics : directory.basesByAddress;
    const index = lastAtOrBelow(bases, address);
    const object = index < 0 ? undefined : directory.ownerAt(bases[index]);
    return object && !isFrame(object) && !object.freed && address < object.base + object.size
      ? object
      : undefined;
  }
}
