import { lastAtOrBelow } from '../text/search.js';
import { Pause } from './signals.js';

export type Stream = 'stdout' | 'stderr';

const NEWLINE = 10;

/** Everything that has been typed. It is kept so that a replay reads the same. */
export class InputLog {
  bytes = new Uint8Array(0);
  length = 0;
  ended = false;
  /** It comes from a regular file, so it has a size, and a reader may move about in it. */
  isFile = false;
  /** Someone types it, so a read takes one line at most. */
  isTyped = false;
  /** The lengths at which a pipe fell silent. A read stops there, as its writer may be waiting for an answer. */
  readonly pauses: number[] = [];

  append(more: Uint8Array): void {
    if (this.ended) throw new RangeError('the input has already ended');
    if (this.length + more.length > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + more.length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(more, this.length);
    this.length += more.length;
  }
}

/** The program's console. After going back in time, it reads the same input and repeats no output. */
export class Console {
  state = { read: 0, written: 0 };
  private emitted = 0;
  /** Known to hold no newline, so that a long line that comes in pieces is searched only once. */
  private searched = { from: 0, length: 0 };

  constructor(
    readonly input: InputLog,
    private readonly emit: (bytes: Uint8Array, stream: Stream) => void,
  ) {}

  write(bytes: Uint8Array, stream: Stream = 'stdout'): void {
    this.state.written += bytes.length;
    if (this.state.written <= this.emitted || bytes.length === 0) return;
    this.emitted = this.state.written;
    this.emit(bytes, stream);
  }

  /** The run takes a new course from here, so what it writes next has not been seen. */
  forgetFuture(): void {
    this.emitted = this.state.written;
  }

  /**
   * The next line with its newline, cut at `limit` bytes; empty at the end of input. Reading by lines makes
   * a run independent of how its input happened to arrive.
   */
  peekLine(limit: number): Uint8Array {
    const { bytes, length, ended } = this.input;
    const available = bytes.subarray(this.state.read, Math.min(length, this.state.read + limit));
    const newline = available.indexOf(
      NEWLINE,
      this.searched.from === this.state.read ? this.searched.length : 0,
    );
    if (newline >= 0) return available.subarray(0, newline + 1);
    if (available.length === limit || ended) return available;
    this.searched = { from: this.state.read, length: available.length };
    throw new Pause('waiting');
  }

  /** For `read`: a line of what is typed, and otherwise as much as fits. */
  peekBlock(limit: number): Uint8Array {
    const { isTyped, pauses } = this.input;
    const { read } = this.state;
    if (isTyped) return this.peekLine(limit);
    const pause = pauses[lastAtOrBelow(pauses, read) + 1] ?? Infinity;
    return this.upTo(Math.min(read + limit, pause)).subarray(read);
  }

  get isMidLine(): boolean {
    return this.state.read > 0 && this.input.bytes[this.state.read - 1] !== NEWLINE;
  }

  /** The bytes up to `end`, or all that there will ever be. */
  upTo(end: number): Uint8Array {
    const { bytes, length, ended } = this.input;
    if (length < end && !ended) throw new Pause('waiting');
    return bytes.subarray(0, Math.min(length, end));
  }

  consume(count: number): void {
    this.state.read += count;
  }

  /** −1 at the end of input. */
  readByte(): number {
    const [byte = -1] = this.peekLine(1);
    if (byte >= 0) this.consume(1);
    return byte;
  }
}
