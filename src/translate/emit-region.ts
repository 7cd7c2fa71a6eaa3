// Pass 3: emit a region's control flow, carrying facts along its edges.
import type { Hart } from '../core/hart.js';
import { Seen } from '../core/profile.js';
import { branchCondition } from '../core/templates.js';
import { State } from '../objects/memory.js';
// prettier-ignore
import {
  ON_STACK, call, callSlot, choose, code, getLocal, load, lt, ltu, ne, returnWith, setLocal, store, sub,
  type Operand,
} from '../wasm/expressions.js';
import type { Label } from '../wasm/function-body.js';
import type { Emitter } from './emitter.js';
import type { Facts } from './facts.js';
import { DEPTH, Import, LEFT, MISSING_SLOT, slotInBlock } from './linkage.js';
import { isLoop, type Arrangement, type Item, type Loop } from './loops.js';
import type { Model } from './model.js';
import type { Node, Step } from './region.js';
import { MAX_PEELED_INSTRUCTIONS } from './tuning.js';

/** A place that branches go to, and what all of them so far have known. */
interface Target {
  readonly label: Label;
  readonly merges: boolean;
  facts?: Facts;
}

const firstNode = (item: Item): Node => (isLoop(item) ? item.header : item);
const isRealCall = ({ step }: Node): boolean => step?.flow === 'call' && !step.inlined;

export class RegionWriter<H extends Hart> {
  private readonly targets = new Map<Node, Target>();
  /** What held at each loop's head when it was last emitted, so that an inner loop settles only once. */
  private readonly invariants = new Map<Loop, Facts>();
  private reachable = true;
  private keeping?: Loop;
  /** How many calls to the interpreter have been emitted. */
  private interpreted = 0;

  /** `self` is the index of the function being written. */
  constructor(
    private readonly emitter: Emitter<H>,
    private readonly model: Model<H>,
    private readonly arrangement: Arrangement,
    private readonly self: number,
  ) {}

  write(): void {
    const { emitter } = this;
    const { items } = this.arrangement;
    if (!isLoop(items[0])) this.checkBudget(items[0]);
    this.sequence(items);
    emitter.body.unreachable();
    emitter.body.close();
    const exitCode = emitter.hold(ON_STACK);
    emitter.emit(store(State.NextPc, 0, exitCode), getLocal(LEFT));
  }

  private checkBudget(node: Node): void {
    this.emitter.begin(node.address);
    this.emitter.exitIf(lt(this.emitter.left, this.arrangement.longestPath.get(node) ?? 1), 'budget');
  }

  /** Each item that is branched to gets a block that ends just before it. */
  private sequence(items: readonly Item[]): void {
    const { emitter } = this;
    const { predecessors } = this.arrangement;
    const targets = items.map((): Target | undefined => undefined);
    for (let index = items.length - 1; index > 0; index--) {
      const item = items[index];
      const node = firstNode(item);
      const from = predecessors.get(node) ?? [];
      if (from.length === 1 && from[0] === items[index - 1] && from[0].successors[0] === node) continue;
      // A loop's body may be emitted twice, so one way out of it can be two branches.
      const target = {
        label: emitter.body.open('block'),
        merges: from.length > 1 || !items.includes(from[0]),
      };
      this.targets.set(node, (targets[index] = target));
    }
    items.forEach((item, index) => {
      const target = targets[index];
      if (target) this.arriveAt(target);
      if (!this.reachable) return;
      if (isLoop(item)) this.loop(item);
      else this.node(item);
    });
  }

  private arriveAt({ facts }: Target): void {
    this.emitter.body.close();
    this.reachable = facts !== undefined;
    if (facts) this.emitter.facts = facts;
  }

  private loop(loop: Loop): void {
    const { emitter } = this;
    const nodes = [...loop.nodes];
    const calls = nodes.some(isRealCall);
    emitter.flush();
    emitter.settleBudget();
    const isTight = !calls && nodes.length <= MAX_PEELED_INSTRUCTIONS && !loop.items.some(isLoop);
    if (isTight && emitter.hart.hasObjects) {
      const second = { label: emitter.body.open('block'), merges: true };
      this.round(loop, second);
      this.arriveAt(second);
      if (!this.reachable) return;
    }
    for (const { step } of nodes) {
      const written = step?.decoded.rd ?? 0;
      if (written === 0) continue;
      if (!calls) emitter.cache(written);
      emitter.learn(written, { constant: undefined, origin: undefined, index: undefined });
    }

    // Assume that what holds now holds on every round, and start again with less until that is true.
    const assumed = emitter.facts;
    const earlier = this.invariants.get(loop);
    if (earlier) assumed.meet(earlier);
    const undo = emitter.body.checkpoint();
    let kept = isTight ? nodes.reduce((bits, { step }) => bits | (1 << (step?.decoded.rd ?? 0)), 0) & ~1 : 0;
    for (;;) {
      emitter.facts = assumed.clone();
      this.reachable = true;
      const interpreted = this.interpreted;
      const head = this.steadyRound(loop, kept & assumed.cached);
      // The interpreter needs every register in memory.
      const spoilt = kept !== 0 && interpreted !== this.interpreted;
      if (spoilt) kept = 0;
      if (!(head.facts && assumed.meet(head.facts)) && !spoilt) break;
      undo();
    }
    this.invariants.set(loop, assumed);
    this.reachable = false;
  }

  /** A tight loop keeps the registers that it writes in locals, so its side exits pass through code that stores them. */
  private steadyRound(loop: Loop, kept: number): Target {
    const { emitter } = this;
    const { body, failure } = emitter;
    if (kept) [emitter.failure, emitter.kept, this.keeping] = [body.open('block', true), kept, loop];
    const head: Target = { label: body.open('loop'), merges: true };
    this.round(loop, head);
    body.close();
    if (kept) {
      body.unreachable();
      body.close();
      emitter.writeKept();
      body.branch(failure);
      [emitter.failure, emitter.kept] = [failure, 0];
    }
    return head;
  }

  private round(loop: Loop, next: Target): void {
    this.targets.set(loop.header, next);
    this.checkBudget(loop.header);
    this.sequence(loop.items);
  }

  private goTo(node: Node): void {
    const { emitter } = this;
    const target = this.targets.get(node);
    if (!target) return;
    if (emitter.kept && !this.keeping?.nodes.has(node)) emitter.writeKept();
    if (target.merges) {
      emitter.flush();
      emitter.settleBudget();
    }
    if (target.merges && target.facts) target.facts.meet(emitter.facts);
    else target.facts = emitter.facts.clone();
    emitter.body.branch(target.label);
    this.reachable = false;
  }

  private node(node: Node): void {
    const { emitter } = this;
    const { step, successors } = node;
    emitter.begin(node.address, successors[0]);
    if (!step) {
      if (node.end === 'leave') return this.leaveFor(node.address);
      emitter.exitIf(1);
      emitter.body.unreachable();
      this.reachable = false;
    } else if (step.flow === 'next') {
      this.instruction(step, successors[0]);
    } else if (step.flow === 'branch') {
      this.branch(step, successors);
    } else {
      this.transfer(step, successors.at(0));
    }
  }

  private instruction(step: Step, next: Node): void {
    const { emitter } = this;
    if (step.seen & Seen.Unruly) this.withFallback(step, next);
    else if (this.model.instruction(emitter, step)) emitter.facts.spent++;
    else this.interpret(next);
    this.goTo(next);
  }

  /** Tries the fast path, and calls the interpreter, instead of leaving, when a check fails. */
  private withFallback(step: Step, next: Node): void {
    const { emitter } = this;
    const { body, failure } = emitter;
    emitter.flush();
    emitter.settleBudget();
    const before = emitter.facts.clone();
    const done = body.open('block');
    emitter.failure = body.open('block', true);
    if (this.model.instruction(emitter, step)) {
      emitter.facts.spent++;
      emitter.flush();
      emitter.settleBudget();
      body.branch(done);
    }
    emitter.emit(code(0));
    body.close();
    emitter.hold(ON_STACK);
    emitter.failure = failure;
    emitter.facts = before;
    this.interpret(next);
    body.close();
  }

  private interpret(next: Node): void {
    const { emitter } = this;
    emitter.flush();
    this.interpreted++;
    emitter.emit(setLocal(LEFT, call(Import.Interpret, emitter.address, emitter.left)));
    emitter.facts = emitter.facts.forgotten();
    emitter.body.when(ne(load(State.NextPc), next.address), () => emitter.emit(returnWith(getLocal(LEFT))));
  }

  private branch(step: Step, [next, taken]: readonly Node[]): void {
    const { emitter } = this;
    const { decoded } = step;
    this.model.beforeBranch?.(emitter, step);
    emitter.flushValues();
    const condition = branchCondition(
      decoded.instruction.mnemonic,
      emitter.value(decoded.rs1),
      emitter.value(decoded.rs2),
    );
    emitter.facts.spent++;
    this.when(condition, () => this.goTo(taken));
    this.goTo(next);
  }

  /** `leave` does not come back. */
  private when(condition: Operand, leave: () => void): void {
    const { emitter } = this;
    const before = emitter.facts.clone();
    emitter.body.when(condition, leave);
    emitter.facts = before;
    this.reachable = true;
  }

  private transfer(step: Step, successor: Node | undefined): void {
    const { emitter } = this;
    // After `longjmp`, the return of an inlined call goes elsewhere.
    const strays = step.flow === 'return' && successor !== undefined && (step.seen & Seen.Unruly) !== 0;
    const target = this.model.transfer(emitter, strays ? { ...step, target: undefined } : step);
    emitter.facts.spent += step.upper ? 2 : 1;
    if (strays) this.when(ne(target, successor.address), () => this.returnTo(target));
    if (!successor) return step.flow === 'return' ? this.returnTo(target) : this.leaveFor(target);
    if (step.flow === 'call' && !step.inlined) this.call(target, successor);
    this.goTo(successor);
  }

  private handOver(address: Operand): void {
    this.emitter.writeKept();
    this.emitter.flush();
    this.emitter.settleBudget();
    this.emitter.emit(store(State.NextPc, 0, address));
  }

  private slotOf(address: Operand): Operand {
    const { linker, block, hart } = this.emitter;
    if (typeof address === 'number') return linker.slotFor(address);
    const offset = sub(address, block.start);
    const slot = slotInBlock(block.placeOf(block.start), offset);
    // The object machine has checked that the target is code, and all its slots lie in one row.
    return hart.hasObjects ? slot : choose(ltu(offset, block.size), slot, MISSING_SLOT);
  }

  private returnTo(address: Operand): void {
    this.handOver(address);
    this.emitter.emit(returnWith(getLocal(LEFT)));
    this.reachable = false;
  }

  private leaveFor(address: Operand): void {
    this.handOver(address);
    this.emitter.emit(callSlot(this.slotOf(address), [getLocal(LEFT), getLocal(DEPTH)], true));
    this.reachable = false;
  }

  /** A guest call is a host call, which the host's processor predicts. Any other way back still works. */
  private call(target: Operand, after: Node): void {
    const { emitter } = this;
    const { body } = emitter;
    const [left, depth] = [getLocal(LEFT), getLocal(DEPTH)];
    const deeper = sub(depth, 1);
    const elsewhere = ne(load(State.NextPc), after.address);
    this.handOver(target);
    const slot = emitter.hold(this.slotOf(target));
    body.when(lt(depth, 1), () => emitter.emit(callSlot(slot, [left, depth], true)));
    const recursive = target === firstNode(this.arrangement.items[0]).address;
    emitter.emit(
      setLocal(LEFT, recursive ? call(this.self, left, deeper) : callSlot(slot, [left, deeper], false)),
    );
    const finish = (): void => {
      emitter.emit(setLocal(LEFT, call(Import.FinishCall, left, deeper, after.address)));
      body.when(elsewhere, () => emitter.emit(returnWith(left)));
    };
    body.when(elsewhere, finish);
    emitter.facts = emitter.facts.forgotten();
    this.checkBudget(after);
  }
}
