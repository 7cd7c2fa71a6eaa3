// The blocks that were never freed and that nothing reaches. Tags tell pointers from data, so there is no guess in it.
import type { ObjectHart } from '../../core/object/hart.js';
import { Marker } from '../../gc/marker.js';
import { rootRanges } from '../../gc/roots.js';
import { headerOf, isJumpBuffer, slotCount } from '../../objects/cells.js';
import { headerSize } from '../../objects/words.js';
import { refuse } from '../../text/input-error.js';
import { counted } from '../../text/numbers.js';
import type { Machine } from '../machine.js';
import { placeText } from '../views/place-text.js';
import type { Place } from '../views/views.js';

/** What was lost of the blocks that one line made. */
export interface Leak extends Place {
  readonly blocks: number;
  readonly bytes: number;
}

type Amount = Pick<Leak, 'blocks' | 'bytes'>;

/** The t and a registers. After a call into the library they hold only leftovers. */
const CALLER_SAVED = [5, 6, 7, 10, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31];

/** The machine must keep provenance. */
export class LeakFinder {
  private readonly hart: ObjectHart;
  /** By the address that made them. */
  private readonly reclaimed = new Map<number, Amount>();

  constructor(private readonly machine: Machine) {
    this.hart =
      machine.objectHart ?? refuse('the flat machine has no objects, so it cannot find leaks', 'drop --flat');
    machine.processor.observe({ reclaimed: (base) => this.count(this.reclaimed, base) });
  }

  /** The most bytes first. */
  leaks(): Leak[] {
    const { space, pc } = this.hart;
    const marker = new Marker(space);
    marker.markFrom(rootRanges(space), false, this.hart.isLibraryCode(pc) ? CALLER_SAVED : []);
    const lost = new Map(this.reclaimed);
    for (const base of marker.lostObjects()) this.count(lost, base);
    const lines = new Map<string, Leak>();
    for (const [address, { blocks, bytes }] of [...lost].sort(([a], [b]) => a - b)) {
      // Only the arguments and the environment are made with no call of the user's under way.
      if (this.hart.isLibraryCode(address)) continue;
      const place = this.machine.place(address);
      const key = JSON.stringify([place.file, place.line ?? address]);
      const line = lines.get(key) ?? { ...place, blocks: 0, bytes: 0 };
      lines.set(key, { ...line, blocks: line.blocks + blocks, bytes: line.bytes + bytes });
    }
    return [...lines.values()].sort((a, b) => b.bytes - a.bytes);
  }

  private count(amounts: Map<number, Amount>, base: number): void {
    const { memory, provenance } = this.hart.space;
    if (isJumpBuffer(memory, base)) return;
    const { address } = provenance!.made(base);
    const { blocks, bytes } = amounts.get(address) ?? { blocks: 0, bytes: 0 };
    const size = headerSize(headerOf(memory, base)) + 4 * slotCount(memory, base);
    amounts.set(address, { blocks: blocks + 1, bytes: bytes + size });
  }
}

export const totalOf = (leaks: readonly Leak[]): Amount => ({
  blocks: leaks.reduce((sum, { blocks }) => sum + blocks, 0),
  bytes: leaks.reduce((sum, { bytes }) => sum + bytes, 0),
});

export function leakLines(leaks: readonly Leak[]): string[] {
  if (leaks.length === 0) return ['leaks: none'];
  const amount = ({ blocks, bytes }: Amount): string =>
    `${counted(bytes, 'byte')} in ${counted(blocks, 'block')}`;
  return [
    `leaks: ${amount(totalOf(leaks))}, never freed and out of reach`,
    ...leaks.map((leak) => `  ${amount(leak)} from ${placeText(leak)}`),
  ];
}
