const KEPT_BYTES = 1 << 20;

/** The last of the program's output, by its place in all that was written, so that the past shows only its own. */
export class Transcript {
  private bytes = new Uint8Array(1024);
  private length = 0;
  private dropped = 0;

  add(more: Uint8Array): void {
    if (this.length + more.length > this.bytes.length) {
      const kept = this.bytes.subarray(Math.max(0, this.length - KEPT_BYTES), this.length);
      this.bytes = new Uint8Array(2 * kept.length + more.length);
      this.bytes.set(kept);
      this.dropped += this.length - kept.length;
      this.length = kept.length;
    }
    this.bytes.set(more, this.length);
    this.length += more.length;
  }

  /** Forgets what came after the first `written` bytes. */
  cut(written: number): void {
    this.dropped = Math.min(this.dropped, written);
    this.length = written - this.dropped;
  }

  /** At most `count` bytes that end where `written` had been written. */
  before(written: number, count: number): string {
    const end = Math.max(0, Math.min(this.length, written - this.dropped));
    return new TextDecoder().decode(this.bytes.subarray(Math.max(0, end - count), end));
  }
}
