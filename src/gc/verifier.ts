import { cellBytesAt, headerOf } from '../objects/cells.js';
import { Fault, corruptMemory } from '../objects/fault.js';
import type { Range } from '../objects/memory.js';
import { weakenedRules } from '../objects/rules.js';
import type { ObjectSpace } from '../objects/space.js';
import { FILLER_HEADER, HEADER_BYTES } from '../objects/words.js';
import { counted, hex } from '../text/numbers.js';
import type { Verifier } from './collector.js';
import type { KeySweep } from './key-sweep.js';
import { Cell, Census, Damage } from './verifier-census.js';
import { Picture } from './verifier-picture.js';

/** No cell's header looks like this, so a stale pointer into vacated memory is soon noticed. */
const JUNK = 0xdeadbeef | 0;

const WORK_NAMES = { heap: 'a heap collection', keys: 'a step of the key sweep' };

/** With a check disabled a program can overwrite anything, and collectors must not follow what it wrote. */
class StructureGuard implements Verifier {
  protected readonly census: Census;
  protected readonly earlier: Picture;
  private readonly weakened: boolean;

  constructor(
    protected readonly space: ObjectSpace,
    private readonly sweep: KeySweep,
  ) {
    this.census = new Census(space);
    this.earlier = new Picture(space, this.census);
    this.weakened = isWeakened(space);
  }

  before(work: 'heap' | 'keys'): void {
    const damage = this.retrace(this.earlier);
    if (damage)
      throw this.weakened ? corruptMemory(damage) : this.failure(`before ${WORK_NAMES[work]}`, damage);
  }

  /** Returns what is wrong, if anything is. */
  protected retrace(picture: Picture): string | undefined {
    try {
      this.census.take();
      this.checkRememberedCells();
      picture.take();
      return undefined;
    } catch (thrown) {
      if (thrown instanceof Damage) return thrown.what;
      throw thrown;
    }
  }

  protected failure(when: string, what: string): Fault {
    return new Fault('access-fault', `heap verification failed ${when}: ${what}`, {
      hint: this.weakened
        ? 'a check is disabled, so the machine no longer keeps its promises'
        : 'this is a defect of the simulator, not of the program',
    });
  }

  /** Collectors start walks of the heap from these places. */
  private checkRememberedCells(): void {
    const { heap } = this.space;
    const { phase, cursor } = this.sweep.state;
    const bases = heap.state.aligned.map(({ base }) => base);
    if (phase === 'poisoning' || phase === 'cycle') bases.push(cursor);
    for (const base of bases) {
      if (base !== heap.address + HEADER_BYTES && this.census.cellAt(base) === Cell.None)
        throw new Damage(`no cell starts at ${hex(base)} any more`);
    }
  }
}

/** `--verify-heap`: collector work must change nothing that a program can reach, and keep no garbage. */
class HeapVerifier extends StructureGuard {
  private readonly later = new Picture(this.space, this.census);
  private used: Range[] = [];

  override before(work: 'heap' | 'keys'): void {
    super.before(work);
    const { heap } = this.space;
    this.used = [
      { start: heap.start, end: heap.address },
      { start: heap.limit, end: heap.state.end },
    ];
  }

  after(work: 'heap' | 'keys'): void {
    if (work === 'heap') this.fillVacatedMemory();
    const problem =
      this.retrace(this.later) ??
      this.later.changeSince(this.earlier) ??
      (work === 'heap' ? this.keptGarbage() : undefined);
    if (problem) throw this.failure(`after ${WORK_NAMES[work]}`, problem);
  }

  private fillVacatedMemory(): void {
    const { heap, memory } = this.space;
    for (const { start, end } of this.used) {
      memory.words.fill(JUNK, Math.max(start, heap.address) >>> 2, Math.min(end, heap.limit) >>> 2);
      memory.words.fill(JUNK, Math.max(start, heap.state.end) >>> 2, end >>> 2);
    }
    if (!heap.fixed) return;
    for (let base = heap.lowestBase; base <= heap.fixed.top; base += cellBytesAt(memory, base)) {
      if (headerOf(memory, base) !== FILLER_HEADER) continue;
      // A hole keeps its size and its link.
      memory.words.fill(JUNK, (base + 8) >>> 2, (base + cellBytesAt(memory, base) - HEADER_BYTES) >>> 2);
    }
  }

  private keptGarbage(): string | undefined {
    const { heap } = this.space;
    const padding = heap.state.aligned.reduce((sum, { alignment }) => sum + alignment, 0);
    const garbage = heap.usedBytes - this.later.liveBytes;
    return garbage > padding ? `${counted(garbage, 'byte')} that nothing reaches were kept` : undefined;
  }
}

const isWeakened = ({ rules }: ObjectSpace): boolean => weakenedRules(rules).length > 0;

/** What watches the collectors of this machine, if anything must. */
export function verifierFor(space: ObjectSpace, sweep: KeySweep, verifyHeap: boolean): Verifier | undefined {
  if (verifyHeap) return new HeapVerifier(space, sweep);
  return isWeakened(space) ? new StructureGuard(space, sweep) : undefined;
}
