// Books a run's cycles by cause and by place in the code.
import { Register } from '../../objects/registers.js';
import type { Machine } from '../../run/machine.js';
import { CAUSE_NAMES, Cause, isSafetyCause } from '../causes.js';
import type { Recorder } from '../pipeline.js';
import { Flow, type Site } from '../sites.js';

// prettier-ignore
const ALLOCATOR = /^_?(malloc|calloc|realloc|reallocarray|free|aligned_alloc|memalign|posix_memalign|malloc_usable_size)(_r)?$/;

/** No instruction has an odd address. */
const OUTSIDE = 1;

export interface Account {
  readonly address: number;
  /** By `Cause`. */
  readonly cycles: Float64Array;
  readonly startsAllocator: boolean;
}

/** From a call of the allocator to its return, whatever a flat machine could also spend goes to `malloc`. */
export class Ledger implements Recorder {
  readonly accounts: Account[] = [];
  /** The most that sp has been lowered by. */
  peakStack = 0;
  private readonly entries: ReadonlySet<number>;
  private cycles: Float64Array = new Float64Array(CAUSE_NAMES.length);
  private returnAddress = OUTSIDE;
  private spAtCall = 0;
  private sp: number;
  private stack = 0;

  constructor(private readonly machine: Machine) {
    const { sourceMap, hart } = machine;
    const routines = sourceMap.program.symbols.filter(
      ({ kind, name }) => kind === 'routine' && ALLOCATOR.test(name),
    );
    this.entries = new Set(routines.map(({ address }) => sourceMap.runAddress(address) | 0));
    this.sp = hart.registers.value(Register.Sp);
  }

  begin(site: Site): void {
    const { address, number } = site;
    const account = number < this.accounts.length ? this.accounts[number] : this.open(address);
    if (address === this.returnAddress) this.returnAddress = OUTSIDE;
    if (account.startsAllocator && this.returnAddress === OUTSIDE) {
      const { pc, registers } = this.machine.hart;
      // The instruction has run, and an empty `free` has returned already.
      const hasReturned = site.base === Register.Ra && site.flow === Flow.Indirect;
      this.returnAddress = hasReturned ? pc : registers.value(Register.Ra);
      this.spAtCall = this.sp;
    }
    if (site.rd === Register.Sp) this.followStack(site);
    this.cycles = account.cycles;
    this.cycles[this.returnAddress === OUTSIDE ? Cause.Instructions : Cause.Malloc]++;
  }

  stalled(cause: Cause, cycles: number): void {
    this.cycles[this.returnAddress === OUTSIDE || isSafetyCause(cause) ? cause : Cause.Malloc] += cycles;
  }

  private open(address: number): Account {
    const cycles = new Float64Array(CAUSE_NAMES.length);
    this.accounts.push({ address, cycles, startsAllocator: this.entries.has(address) });
    return this.accounts[this.accounts.length - 1];
  }

  private followStack({ rs1, decoded }: Site): void {
    const sp = this.machine.hart.registers.value(Register.Sp);
    const growth = (this.sp - sp) | 0;
    // Boot code sets sp up, and a kernel changes stacks.
    const isNewStack = Math.abs(growth) > this.machine.settings.stack / 2 && rs1 !== Register.Sp;
    if (decoded && !isNewStack) this.stack = Math.max(0, this.stack + growth);
    this.peakStack = Math.max(this.peakStack, this.stack);
    this.sp = sp;
    // An allocator may leave by longjmp.
    if (sp > this.spAtCall) this.returnAddress = OUTSIDE;
  }
}
