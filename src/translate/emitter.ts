import type { CodeBlock } from '../core/code-block.js';
import type { Hart } from '../core/hart.js';
import { REGISTER_BYTES } from '../objects/memory.js';
import { Register } from '../objects/registers.js';
import { DATA, Facts, SOME_DATA, UNKNOWN, type Kinds, type Known } from './facts.js';
import { LEFT } from './linkage.js';
import {
  getLocal,
  isZero,
  load,
  setLocal,
  store,
  sub,
  type Bytes,
  type Operand,
} from './wasm/expressions.js';
import { FunctionBody, type Label } from './wasm/function-body.js';

export type ExitReason = 'check' | 'budget';

/** What a region needs from the translator. */
export interface Linker {
  /** The odd number that names a side exit, `spent` instructions after the budget was last lowered. */
  exitCode(address: number, spent: number, reason: ExitReason): number;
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

const TAG = 4;
const ATTRIBUTE = 8;

/**
 * Writes the code of a region's instructions. The register file in memory is brought up to date before each
 * check, so a check that fails only has to say where it was. Checks therefore come before any change.
 */
export class Emitter<H extends Hart = Hart> {
  readonly body = new FunctionBody();
  facts: Facts;
  /** The instruction being emitted, and where its failed checks go. */
  address = 0;
  failure: Label;
  private nextTemporary = FIRST_TEMPORARY;
  private localsUsed = FIRST_TEMPORARY;

  constructor(
    readonly hart: H,
    readonly block: CodeBlock,
    readonly linker: Linker,
  ) {
    this.facts = new Facts(hart.hasObjects ? UNKNOWN : SOME_DATA);
    this.failure = this.body.open('block', true);
  }

  /** Beyond the parameters. */
  get localCount(): number {
    return this.localsUsed - 2;
  }

  begin(address: number): void {
    this.address = address;
    this.nextTemporary = FIRST_TEMPORARY;
  }

  emit(...parts: Bytes[]): void {
    this.body.emit(...parts);
  }

  /** A local that lasts to the end of the instruction. */
  temporary(): number {
    this.localsUsed = Math.max(this.localsUsed, this.nextTemporary + 1);
    return this.nextTemporary++;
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
    if (register !== Register.Zero) this.facts.registers[register] = { ...this.known(register), ...more };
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
    return this.isData(register)
      ? 0
      : (this.known(register).object?.tag ?? load(register * REGISTER_BYTES + TAG));
  }

  attribute(register: number): Operand {
    return this.known(register).object?.attribute ?? load(register * REGISTER_BYTES + ATTRIBUTE);
  }

  /** Changes the value and leaves the tag as it is. */
  setValue(register: number, value: Operand, known: Known): void {
    if (register === Register.Zero) return;
    this.emit(setLocal(localOf(register), value));
    this.facts.cached |= 1 << register;
    this.facts.dirty |= 1 << register;
    this.facts.registers[register] = {
      ...known,
      constant: typeof value === 'number' ? value | 0 : undefined,
    };
  }

  setData(register: number, value: Operand): void {
    const wasData = this.isData(register);
    this.setValue(register, value, SOME_DATA);
    if (!wasData) this.emit(store(register * REGISTER_BYTES, TAG, 0));
  }

  /** The operands are evaluated in the order attribute, tag, value. */
  setPointer(register: number, value: Operand, tag: Operand, attribute: Operand, known: Known): void {
    if (register === Register.Zero) return;
    const { object } = this.known(register);
    if (object?.attribute !== attribute) this.emit(store(register * REGISTER_BYTES, ATTRIBUTE, attribute));
    if (object?.tag !== tag) this.emit(store(register * REGISTER_BYTES, TAG, tag));
    this.setValue(register, value, known);
  }

  flush(): void {
    for (let { dirty } = this.facts; dirty !== 0; dirty &= dirty - 1) {
      const register = 31 - Math.clz32(dirty & -dirty);
      this.emit(store(register * REGISTER_BYTES, 0, this.value(register)));
    }
    this.facts.dirty = 0;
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
    this.flush();
    this.body.escapeIf(condition, this.failure, this.linker.exitCode(this.address, this.facts.spent, reason));
  }

  require(condition: Operand): void {
    this.exitIf(isZero(condition));
  }

  requireData(register: number): void {
    this.exitIf(this.tag(register));
    if (!this.isData(register)) this.facts.registers[register] = SOME_DATA;
  }

  /** Emits the first case whose test passes. If none does, the instruction is the interpreter's. */
  cases(all: readonly (Case | false)[]): void {
    const cases = all.filter((one) => one !== false && one[0] !== 0) as Case[];
    if (cases.length === 0) return this.exitIf(1);
    if (cases.length === 1 || typeof cases[0][0] === 'number') {
      this.require(cases[0][0]);
      return cases[0][1]();
    }
    this.flush();
    const before = this.facts;
    const done = this.body.open('block');
    const outcomes = cases.map(([test, emit], index) => {
      this.facts = before.clone();
      const arm = (): void => {
        emit();
        this.flush();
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
