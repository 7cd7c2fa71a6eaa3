import { Mistake, type MistakeList, type Statement } from '../mistakes.js';

interface Condition {
  readonly statement: Statement;
  /** `waiting`: no branch has held yet. `done`: one has, or the whole condition is being skipped. */
  state: 'taking' | 'waiting' | 'done';
  hasElse: boolean;
}

/** The open `.if` or `#if` blocks. */
export class Conditions {
  private readonly stack: Condition[] = [];

  constructor(private readonly prefix: '.' | '#') {}

  get depth(): number {
    return this.stack.length;
  }

  get skipping(): boolean {
    return this.stack.length > 0 && this.stack[this.stack.length - 1].state !== 'taking';
  }

  open(statement: Statement, holds: () => boolean): void {
    const { skipping } = this;
    const condition: Condition = { statement, state: 'done', hasElse: false };
    this.stack.push(condition);
    if (!skipping) condition.state = holds() ? 'taking' : 'waiting';
  }

  /** An `else`, or with a test an `else if`. */
  otherwise(holds?: () => boolean): void {
    const condition = this.innermost('else');
    if (condition.hasElse) throw new Mistake(`this '${this.prefix}if' already has its '${this.prefix}else'`);
    condition.hasElse = !holds;
    if (condition.state !== 'waiting') condition.state = 'done';
    else if (!holds || holds()) condition.state = 'taking';
  }

  close(): void {
    this.innermost('endif');
    this.stack.pop();
  }

  closeDownTo(depth: number): void {
    this.stack.splice(depth);
  }

  finish(mistakes: MistakeList): void {
    for (const { statement } of this.stack.splice(0)) {
      mistakes.add(new Mistake(`this '${this.prefix}if' has no '${this.prefix}endif'`), statement);
    }
  }

  private innermost(word: string): Condition {
    const condition = this.stack.at(-1);
    if (!condition) throw new Mistake(`'${this.prefix}${word}' has no '${this.prefix}if' before it`);
    return condition;
  }
}
