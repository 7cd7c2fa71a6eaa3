import type { CodeBlock } from '../core/code-block.js';
import type { Hart } from '../core/hart.js';
import { REGISTER_BYTES, RegisterField } from '../objects/memory.js';
import { Register } from '../objects/registers.js';
// prettier-ignore
import {
  getLocal, isZero, load, setLocal, store, sub, type Bytes, type Operand,
} from '../wasm/expressions.js';
import { FunctionBody, type Label } from '../wasm/function-body.js';
// prettier-ignore
import {
  DATA, FRAME_POINTERS, Facts, SOME_DATA, STAND_IN, UNKNOWN, changed, type FixedObject, type Kinds,
  type Known, type LateTag,
} from './facts.js';
import { LEFT } from './linkage.js';
import type { Node } from './region.js';

type ExitReason = 'check' | 'budget';

export interface ExitPoint {
  readonly address: number;
  /** Instructions run since the budget was last lowered. */
  readonly spent: number;
  readonly reason: ExitReason;
  readonly lateTags: readonly LateTag[];
}

/** What a region needs from the translator. */
export interface Linker {
  /** The odd number that names a side exit. */
  exitCode(exit: ExitPoint): number;
  /** The table's slot for the region at an address, whether or not it exists yet. */
  slotFor(address: number): number;
  /** The number under which the host knows an arithmetic function. */
  operationNumber(compute: (a: number, b: number, c: number) => number): number;
}

/** One way that an instruction may go, and the test for it. */
export type Case = readonly [test: Operand, emit: () => void];

/** Locals: two parameters, a value for each register from x1, then temporaries. */
const localOf = (register: number): number => 1 + register;
const FIRST_TEMPORARY = localOf(32);

/**
 * Writes the code of a region's instructions. Register values are written to memory before each check, so
 * a check that fails only has to say where it was. Checks therefore come before any change.
 */
export class Emitter<H extends Hart = Hart> {
  readonly body = new FunctionBody();
  facts: Facts;
  /** The instruction being emitted, and where its failed checks go. */
  address = 0;
  failure: Label;
  /** What follows it, unless it jumps. */
  next: Node | undefined = undefined;
  private origins = 0;
  /** The registers that the loop in hand keeps in locals alone, as bits. Every way out of it writes them. */
  kept = 0;
  /** The locals that hold 64-bit floats. All others hold 32-bit integers. */
  readonly floatLocals: number[] = [];
  private nextTemporary = FIRST_TEMPORARY;
  private localsUsed = FIRST_TEMPORARY;

  constructor(
    readonly hart: H,
    readonly block: CodeBlock,
    readonly linker: Linker,
    /** Whether a frame pointer may carry the number of a local variable. */
    private readonly narrows: boolean,
  ) {
    this.facts = new Facts(hart.hasObjects ? UNKNOWN : SOME_DATA);
    this.failure = this.body.open('block', true);
  }

  /** Beyond the parameters. */
  get localCount(): number {
    return this.localsUsed - 2;
  }

  begin(address: number, next?: Node): void {
    this.address = address;
    this.next = next;
    this.facts.pinned = undefined;
    this.nextTemporary = FIRST_TEMPORARY;
  }

  emit(...parts: Bytes[]): void {
    this.body.emit(...parts);
  }

  /** A local that lasts to the end of the instruction. */
  temporary(): number {
    while (this.floatLocals.includes(this.nextTemporary)) this.nextTemporary++;
    this.localsUsed = Math.max(this.localsUsed, this.nextTemporary + 1);
    return this.nextTemporary++;
  }

  floatLocal(number: number): number {
    return (this.floatLocals[number] ??= this.localsUsed++);
  }

  /** Evaluates an operand now, for use more than once or after a change. */
  hold(operand: Operand): Operand {
    if (typeof operand === 'number') return operand;
    const local = this.temporary();
    this.emit(setLocal(local, operand));
    return getLocal(local);
  }

  known(register: number): Known {
    return this.facts.registers[register];
  }

  learn(register: number, more: Partial<Known>): void {
    if (register !== Register.Zero) this.facts.registers[register] = changed(this.known(register), more);
  }

  /** For what depends on the tag, the attribute and the local variable alone. */
  learnOfPointer(register: number, more: Pick<Partial<Known>, 'kinds' | 'live' | 'variable'>): void {
    const { origin } = this.known(register);
    if (origin === undefined) return this.learn(register, more);
    for (let other = 1; other <= STAND_IN; other++)
      if (this.known(other).origin === origin) this.learn(other, more);
  }

  mayBe(register: number, kinds: Kinds): boolean {
    return (this.known(register).kinds & kinds) !== 0;
  }

  isData(register: number): boolean {
    return this.known(register).kinds === DATA;
  }

  value(register: number): Operand {
    const { constant } = this.known(register);
    if (constant !== undefined) return constant;
    this.cache(register);
    return getLocal(localOf(register));
  }

  cache(register: number): void {
    if (register === Register.Zero || this.facts.cached & (1 << register)) return;
    this.emit(setLocal(localOf(register), load(register * REGISTER_BYTES)));
    this.facts.cached |= 1 << register;
  }

  tag(register: number): Operand {
    if (this.isData(register)) return 0;
    if (register === this.facts.pinned?.register) return this.facts.pinned.tag;
    return (
      this.known(register).object?.tag ?? load(this.homeOf(register) * REGISTER_BYTES + RegisterField.Tag)
    );
  }

  /** Reads a register's tag once for the rest of the instruction, as V8 would repeat each load. */
  pinTag(register: number): void {
    this.facts.pinned = { register, tag: this.hold(this.tag(register)) };
  }

  attribute(register: number): Operand {
    return (
      this.known(register).object?.attribute ??
      load(this.homeOf(register) * REGISTER_BYTES + RegisterField.Attribute)
    );
  }

  /** The number of a frame pointer's local variable. */
  local(register: number): Operand {
    const known = this.known(register);
    if (!this.carriesLocal(register, known)) return 0;
    return known.variable ?? load(this.homeOf(register) * REGISTER_BYTES + RegisterField.Local);
  }

  private carriesLocal(register: number, { kinds }: Known): boolean {
    return this.narrows && register !== Register.Sp && (kinds & FRAME_POINTERS) !== 0;
  }

  /** Changes the value and leaves the tag as it is. */
  setValue(register: number, value: Operand, known: Known): void {
    if (register === Register.Zero) return;
    this.emit(setLocal(localOf(register), value));
    this.facts.cached |= 1 << register;
    this.facts.dirty |= 1 << register;
    if (register === this.facts.pinned?.register) this.facts.pinned = undefined;
    const constant = typeof value === 'number' ? value | 0 : undefined;
    this.facts.registers[register] = constant === known.constant ? known : changed(known, { constant });
  }

  setData(register: number, value: Operand): void {
    if (!this.isData(register)) this.deferTag(register, undefined, 0, 0);
    this.setValue(register, value, SOME_DATA);
  }

  /** Gives `register` a new value, and the tag and attribute of `source`. */
  derive(register: number, source: number, value: Operand, known: Known): void {
    if (known.object) return this.setFixedPointer(register, value, known.object, known);
    if (register === source) return this.setValue(register, value, known);
    const origin = known.origin ?? this.origins++;
    this.learn(source, { origin });
    this.deferTag(register, this.homeOf(source), 0, 0);
    this.setValue(register, value, changed(known, { origin }));
  }

  setFixedPointer(register: number, value: Operand, object: FixedObject, known?: Known): void {
    const old = this.known(register).object;
    if (old?.tag !== object.tag || old.attribute !== object.attribute)
      this.deferTag(register, undefined, object.tag, object.attribute);
    this.setValue(register, value, known ?? { kinds: 1 << (object.tag & 0xf), object });
  }

  /** The operands are evaluated in the order local, attribute, tag, value, and only the first two may read a tag. */
  setPointer(
    register: number,
    value: Operand,
    tag: Operand,
    attribute: Operand,
    known: Known,
    local: Operand = 0,
  ): void {
    if (register === Register.Zero) return;
    const { facts } = this;
    const heldLocal = this.carriesLocal(register, known) ? this.hold(local) : undefined;
    facts.lateTags = facts.lateTags.filter((late) => late.register !== register);
    const needed = facts.lateTags.some(({ source }) => source === register);
    const held = needed ? this.hold(attribute) : attribute;
    if (needed) this.flushTags();
    this.emit(
      store(register * REGISTER_BYTES, RegisterField.Attribute, held),
      store(register * REGISTER_BYTES, RegisterField.Tag, tag),
    );
    if (heldLocal !== undefined) this.emit(store(register * REGISTER_BYTES, RegisterField.Local, heldLocal));
    this.setValue(register, value, known);
  }

  /** Brings the register file up to date. */
  flush(): void {
    this.flushValues();
    this.flushTags();
  }

  flushValues(): void {
    for (let dirty = this.facts.dirty & ~this.kept; dirty !== 0; dirty &= dirty - 1) {
      const register = 31 - Math.clz32(dirty & -dirty);
      this.emit(store(register * REGISTER_BYTES, 0, this.value(register)));
    }
    this.facts.dirty = 0;
  }

  writeKept(): void {
    for (let register = 1; register < 32; register++)
      if (this.kept & (1 << register))
        this.emit(store(register * REGISTER_BYTES, 0, getLocal(localOf(register))));
  }

  /** All are read before any is written, as two registers may have swapped. */
  private flushTags(): void {
    const { lateTags } = this.facts;
    if (lateTags.length === 0) return;
    const read = (source: number, field: number): Operand => this.hold(load(source * REGISTER_BYTES + field));
    const carries = (register: number): boolean => this.carriesLocal(register, this.known(register));
    const contents = lateTags.map(({ register, source, tag, attribute }) =>
      source === undefined
        ? [tag, attribute]
        : [
            read(source, RegisterField.Tag),
            read(source, RegisterField.Attribute),
            ...(carries(register) ? [read(source, RegisterField.Local)] : []),
          ],
    );
    lateTags.forEach(({ register }, index) => {
      const [tag, attribute, local] = contents[index];
      this.emit(store(register * REGISTER_BYTES, RegisterField.Tag, tag));
      if (tag !== 0) this.emit(store(register * REGISTER_BYTES, RegisterField.Attribute, attribute));
      if (local !== undefined) this.emit(store(register * REGISTER_BYTES, RegisterField.Local, local));
    });
    this.facts.lateTags = [];
  }

  private homeOf(register: number): number {
    return this.facts.lateTags.find((late) => late.register === register)?.source ?? register;
  }

  private deferTag(register: number, source: number | undefined, tag: number, attribute: number): void {
    if (register === Register.Zero) return;
    const { lateTags } = this.facts;
    const overData = lateTags.find((late) => late.register === register)?.overData ?? this.isData(register);
    const others = lateTags.filter((late) => late.register !== register);
    const unchanged = source === undefined ? tag === 0 && overData : source === register;
    this.facts.lateTags = unchanged ? others : [...others, { register, source, tag, attribute, overData }];
  }

  /** The budget, as it stands before the current instruction. */
  get left(): Operand {
    return sub(getLocal(LEFT), this.facts.spent);
  }

  settleBudget(): void {
    if (this.facts.spent > 0) this.emit(setLocal(LEFT, this.left));
    this.facts.spent = 0;
  }

  exitIf(condition: Operand, reason: ExitReason = 'check'): void {
    if (condition === 0) return;
    const {
      address,
      facts: { spent, lateTags },
    } = this;
    this.flushValues();
    this.body.escapeIf(condition, this.failure, this.linker.exitCode({ address, spent, reason, lateTags }));
  }

  require(condition: Operand): void {
    this.exitIf(isZero(condition));
  }

  requireData(register: number): void {
    this.exitIf(this.tag(register));
    if (this.isData(register)) return;
    this.learnOfPointer(register, { kinds: DATA });
    this.facts.registers[register] = SOME_DATA;
  }

  /** Either side may check and store, but must change no fact. */
  when(condition: Operand, then: () => void, otherwise?: () => void): void {
    if (typeof condition === 'number') return condition ? then() : otherwise?.();
    this.flushValues();
    this.body.when(condition, then, otherwise);
  }

  /** Emits the first case whose test passes. If none does, the instruction is the interpreter's. */
  cases(all: readonly (Case | false)[], changesTags = false): void {
    const cases = all.filter((one) => one !== false && one[0] !== 0) as Case[];
    if (cases.length === 0) return this.exitIf(1);
    if (cases.length === 1 || typeof cases[0][0] === 'number') {
      this.require(cases[0][0]);
      return cases[0][1]();
    }
    this.flushValues();
    const before = this.facts;
    const done = this.body.open('block');
    const outcomes = cases.map(([test, emit], index) => {
      this.facts = before.clone();
      const arm = (): void => {
        emit();
        this.flushValues();
        if (changesTags) this.flushTags();
        this.body.branch(done);
      };
      if (index < cases.length - 1) {
        this.body.when(test, arm);
      } else {
        this.require(test);
        arm();
      }
      return this.facts;
    });
    this.body.close();
    for (const outcome of outcomes) this.facts.meet(outcome);
  }
}
