// Pass 1: find the instructions that belong together, from an entry, and how control flows between them.
import { Slot, type CodeBlock, type Prepared } from '../core/code-block.js';
import type { ObjectHart } from '../core/object/hart.js';
import type { Processor } from '../core/processor.js';
import { Seen } from '../core/profile.js';
import { isErratic } from '../core/shortcuts/shortcut.js';
import type { Decoded } from '../isa/instruction.js';
import { Register } from '../objects/registers.js';
import {
  MAX_INLINED_DEPTH,
  MAX_INLINED_INSTRUCTIONS,
  MAX_REGION_INSTRUCTIONS,
  SMALL_REGION_INSTRUCTIONS,
} from './tuning.js';

export type Flow = 'next' | 'branch' | 'jump' | 'call' | 'return' | 'indirect-jump';

export interface Step {
  /** The instruction; for `auipc` and the `jalr` that uses it, which count as one step, the `jalr`. */
  readonly decoded: Decoded;
  readonly upper?: Decoded;
  readonly prepared: Prepared;
  /** `Seen` flags, all of them set for an instruction that has not run yet. */
  readonly seen: number;
  readonly flow: Flow;
  /** The address after it. */
  readonly next: number;
  /** Where a branch, jump or call goes, if that is fixed; for the return of an inlined call, where it should. */
  readonly target?: number;
  readonly inlined?: boolean;
  /** The inlined calls that lead here, the innermost first. */
  readonly calls: readonly number[];
}

export interface Node {
  readonly address: number;
  /** Absent where the region ends. */
  readonly step?: Step;
  /** How it ends: by going on in another region, or by a side exit to the interpreter. */
  readonly end?: 'leave' | 'exit';
  /** A branch has two: not taken, then taken. */
  readonly successors: Node[];
}

/** The inlined calls that lead to an instruction. */
interface Inlining {
  readonly returnAddress: number;
  readonly link: number;
  readonly outer?: Inlining;
  /** The addresses of those that link ra. */
  readonly calls: readonly number[];
  readonly nodes: Map<number, Node>;
}

/** picolibc's shared prologues are called through t0. */
const ALTERNATE_LINK = 5;

export class RegionFinder {
  /** With `eager`, instructions that have never run are translated too. */
  constructor(
    private readonly processor: Processor,
    private readonly block: CodeBlock,
    private readonly eager: boolean,
    private readonly isEntry: (address: number) => boolean,
  ) {}

  /** The first node is the entry. A small region takes all that it reaches; a large one stops where others start. */
  find(entry: number): Node[] {
    const whole = this.search(entry, SMALL_REGION_INSTRUCTIONS, false);
    return whole.length <= SMALL_REGION_INSTRUCTIONS
      ? whole
      : this.search(entry, MAX_REGION_INSTRUCTIONS, true);
  }

  private search(entry: number, limit: number, stopsAtEntries: boolean): Node[] {
    const outermost = new Map<number, Node>();
    const found: Node[] = [];
    const pending: { node: Node; inlining?: Inlining; distance: number }[] = [];
    let distance = 0;
    const visit = (address: number, inlining?: Inlining): Node => {
      const nodes = inlining?.nodes ?? outermost;
      const known = nodes.get(address);
      if (known) return known;
      const stops =
        found.length >= limit || (stopsAtEntries && !inlining && address !== entry && this.isEntry(address));
      const node: Node =
        stops && this.block.contains(address)
          ? { address, end: 'leave', successors: [] }
          : this.nodeAt(address, inlining, found.length);
      nodes.set(address, node);
      found.push(node);
      // Going by address keeps the frontier narrow, so a region that is cut has few ways out.
      const item = { node, inlining, distance: inlining ? distance : (address - entry) >>> 0 };
      pending.splice(pending.findLastIndex((other) => other.distance >= item.distance) + 1, 0, item);
      return node;
    };
    visit(entry);
    for (let item = pending.pop(); item; item = pending.pop()) {
      const { node, inlining } = item;
      distance = item.distance;
      const { step, successors } = node;
      if (!step) continue;
      const { flow, next, target } = step;
      if (target !== undefined && step.inlined) {
        const calls = flow === 'call' ? [next - step.decoded.length, ...step.calls] : step.calls;
        successors.push(
          visit(target, {
            returnAddress: next,
            link: step.decoded.rd,
            outer: inlining,
            calls,
            nodes: new Map(),
          }),
        );
        continue;
      }
      if (flow === 'next' || flow === 'branch' || flow === 'call') successors.push(visit(next, inlining));
      if (target === undefined || flow === 'call') continue;
      successors.push(
        visit(target, flow === 'return' || flow === 'indirect-jump' ? inlining?.outer : inlining),
      );
    }
    return found;
  }

  private nodeAt(address: number, inlining: Inlining | undefined, size: number): Node {
    const step = this.stepAt(address, inlining?.calls);
    if (!step) return { address, end: 'exit', successors: [] };
    const { flow, decoded, target } = step;
    if (
      (flow === 'return' || flow === 'indirect-jump') &&
      decoded.rs1 === inlining?.link &&
      decoded.rd === Register.Zero
    ) {
      return { address, step: { ...step, target: inlining.returnAddress }, successors: [] };
    }
    const links = flow === 'call' || (flow === 'jump' && decoded.rd === ALTERNATE_LINK);
    const hasRoom =
      size < MAX_REGION_INSTRUCTIONS / 2 && (flow === 'jump' || step.calls.length < MAX_INLINED_DEPTH);
    const inlined = links && hasRoom && target !== undefined && this.isShort(target);
    return { address, step: inlined ? { ...step, inlined } : step, successors: [] };
  }

  private isShort(entry: number): boolean {
    const addresses = new Set([entry]);
    for (const address of addresses) {
      const step = this.stepAt(address);
      if (addresses.size > MAX_INLINED_INSTRUCTIONS) return false;
      if (!step) continue;
      if (
        step.flow === 'next' ||
        step.flow === 'branch' ||
        step.flow === 'call' ||
        step.decoded.rd === ALTERNATE_LINK
      )
        addresses.add(step.next);
      if (step.target !== undefined && step.flow !== 'call') addresses.add(step.target);
    }
    return addresses.size > 1;
  }

  private preparedAt(address: number): Prepared | undefined {
    const { block } = this;
    const { hart, interpreter } = this.processor;
    if (!block.contains(address) || interpreter.breakpoints.has(address)) return undefined;
    if (!this.eager && block.slots[block.slotOf(address) + Slot.Profile] === 0) return undefined;
    const prepared = block.preparedAt(address);
    if (prepared) return prepared;
    const decoded = hart.decodeAt(address);
    return decoded && block.contains(address + decoded.length - 1)
      ? interpreter.prepare(block, address, decoded)
      : undefined;
  }

  private stepAt(address: number, calls: readonly number[] = []): Step | undefined {
    const prepared = this.preparedAt(address);
    if (!prepared) return undefined;
    const { decoded } = prepared;
    const { effect } = decoded.instruction;
    const next = (address + decoded.length) | 0;
    const { slots } = this.block;
    const slot = this.block.slotOf(address);
    const accesses = effect.kind === 'load' || effect.kind === 'store';
    const erratic = !accesses || isErratic(slots[slot + Slot.Immediate]) ? Seen.Erratic : 0;
    const seen = (slots[slot + Slot.Profile] || Seen.Everything) | erratic;
    const step: Step = { decoded, prepared, seen, flow: 'next', next, calls };
    const target = (address + decoded.immediate) | 0;
    if (effect.kind === 'branch') return this.towards(target, { ...step, flow: 'branch' });
    if (effect.kind !== 'special') return step;
    switch (effect.operation) {
      case 'jal':
        return this.towards(target, { ...step, flow: decoded.rd === Register.Ra ? 'call' : 'jump' });
      case 'auipc':
        return this.farJump(address, step) ?? step;
      case 'jalr':
        if (decoded.rd === Register.Sp || decoded.rs1 === Register.Sp) return undefined;
        if (decoded.rd === Register.Ra) return { ...step, flow: 'call' };
        return {
          ...step,
          flow: decoded.rd === Register.Zero && decoded.rs1 === Register.Ra ? 'return' : 'indirect-jump',
        };
      case 'jlib':
        return decoded.rs1 === Register.Sp ? undefined : { ...step, flow: 'call' };
      case 'rtlib':
        return { ...step, flow: 'return' };
      default:
        return step;
    }
  }

  /** A transfer that leaves a code object, is misaligned or links sp is the interpreter's. */
  private towards(target: number, step: Step): Step | undefined {
    const { hasObjects, misalignedBits } = this.processor.hart;
    const inside = !hasObjects || (target - this.block.start) >>> 0 <= this.block.size;
    const plain = inside && (target & misalignedBits) === 0;
    return plain && step.decoded.rd !== Register.Sp ? { ...step, target } : undefined;
  }

  /** `call` and `tail` are `auipc` and then `jalr`, and so have a fixed target. */
  private farJump(address: number, step: Step): Step | undefined {
    const { hart } = this.processor;
    const upper = step.decoded;
    const decoded = this.preparedAt(step.next)?.decoded;
    if (decoded?.instruction.mnemonic !== 'jalr' || decoded.rs1 !== upper.rd) return undefined;
    if (
      upper.rd === Register.Zero ||
      upper.rd === Register.Sp ||
      (upper.rd === Register.Ra && decoded.rd !== Register.Ra)
    )
      return undefined;
    const symbol = hart.hasObjects ? (hart as ObjectHart).code.symbolPointers.get(address) : undefined;
    if (
      symbol &&
      (symbol.base !== this.block.start || symbol.base + symbol.index !== ((address + upper.immediate) | 0))
    )
      return undefined;
    const flow = decoded.rd === Register.Ra ? 'call' : 'jump';
    const next = (step.next + decoded.length) | 0;
    return this.towards((address + upper.immediate + decoded.immediate) & ~1, {
      ...step,
      decoded,
      upper,
      flow,
      next,
    });
  }
}
