import { code, unsigned, type Bytes, type Operand } from './expressions.js';

/** An open block or loop, named by how many are open around it. */
export type Label = number;

/** The code of one function, whose branches name labels rather than distances. */
export class FunctionBody {
  bytes: Bytes = '';
  private depth = 0;

  emit(...parts: Bytes[]): void {
    for (let index = 0; index < parts.length; index++) this.bytes += parts[index];
  }

  /** A `valued` block takes an integer from each branch to it. */
  open(kind: 'block' | 'loop', valued = false): Label {
    this.bytes += (kind === 'block' ? '\x02' : '\x03') + (valued ? '\x7f' : '\x40');
    return this.depth++;
  }

  close(): void {
    this.bytes += '\x0b';
    this.depth--;
  }

  when(condition: Operand, then: () => void, otherwise?: () => void): void {
    this.bytes += `${code(condition)}\x04\x40`;
    this.depth++;
    then();
    if (otherwise) this.bytes += '\x05';
    otherwise?.();
    this.close();
  }

  branch(label: Label): void {
    this.bytes += `\x0c${this.distanceTo(label)}`;
  }

  branchIf(condition: Operand, label: Label): void {
    this.bytes += `${code(condition)}\x0d${this.distanceTo(label)}`;
  }

  branchByIndex(index: Operand, labels: readonly Label[], otherwise: Label): void {
    const distances = [...labels, otherwise].map((label) => this.distanceTo(label));
    this.bytes += `${code(index)}\x0e${unsigned(labels.length)}${distances.join('')}`;
  }

  /** A conditional branch to a valued label. */
  escapeIf(condition: Operand, label: Label, value: number): void {
    this.bytes += `${code(value)}${code(condition)}\x0d${this.distanceTo(label)}\x1a`;
  }

  unreachable(): void {
    this.bytes += '\0';
  }

  /** Returns a way to take back everything that is emitted from now on. */
  checkpoint(): () => void {
    const { bytes } = this;
    return () => {
      this.bytes = bytes;
    };
  }

  private distanceTo(label: Label): Bytes {
    return unsigned(this.depth - 1 - label);
  }
}
