import type { Observer } from '../objects/events.js';

/** The words of memory that a collector has read and written. Setting a mark counts as one of each. */
export class Traffic {
  read = 0;
  written = 0;

  add(read: number, written: number): void {
    this.read += read;
    this.written += written;
  }

  report(events: Observer, collector: 'heap' | 'keys'): void {
    events.worked?.(collector, this.read, this.written);
    this.read = this.written = 0;
  }
}
