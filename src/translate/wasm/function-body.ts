import { code, unsigned, type Bytes, type Operand } from './expressions.js';

/** A block or loop that is open. A `valued` one takes an integer from each branch to it. */
export interface Label {
  readonly valued: boolean;
}

/** The code of one function, whose branches name labels rather than depths. */
export class FunctionBody {
  readonly bytes: number[] = [];
  /** The offsets of branches that are seldom taken. */
  readonly unlikely: number[] = [];
  private readonly labels: Label[] = [];

  emit(...parts: Bytes[]): void {
    for (const part of parts) this.append(part);
  }

  open(kind: 'block' | 'loop', valued = false): Label {
    this.bytes.push(kind === 'block' ? 0x02 : 0x03, valued ? 0x7f : 0x40);
    const label = { valued };
    this.labels.push(label);
    return label;
  }

  close(): void {
    this.bytes.push(0x0b);
    this.labels.pop();
  }

  when(condition: Operand, then: () => void, unlikely = false): void {
    this.append(code(condition));
    if (unlikely) this.unlikely.push(this.bytes.length);
    this.bytes.push(0x04, 0x40);
    this.labels.push({ valued: false });
    then();
    this.close();
  }

  branch(label: Label): void {
    this.append([0x0c, this.depthOf(label)]);
  }

  branchIf(condition: Operand, label: Label): void {
    this.append([code(condition), 0x0d, this.depthOf(label)]);
  }

  /** Leaves for a valued label, seldom. */
  escapeIf(condition: Operand, label: Label, value: number): void {
    this.emit(code(value), code(condition));
    this.unlikely.push(this.bytes.length);
    this.append([0x0d, this.depthOf(label), 0x1a]);
  }

  unreachable(): void {
    this.bytes.push(0x00);
  }

  /** Returns a way to take back everything that is emitted from now on. */
  checkpoint(): () => void {
    const [bytes, unlikely] = [this.bytes.length, this.unlikely.length];
    return () => {
      this.bytes.length = bytes;
      this.unlikely.length = unlikely;
    };
  }

  private depthOf(label: Label): number[] {
    return unsigned(this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  private append(part: Bytes): void {
    for (let index = 0; index < part.length; index++) {
      const item = part[index];
      if (typeof item === 'number') this.bytes.push(item);
      else this.append(item);
    }
  }
}
