import { printError, standardError } from './terminal.js';

const TERMINAL_MILLISECONDS = 100;
const LOG_MILLISECONDS = 5000;

/** One line on standard error that a terminal keeps redrawing. A log gets a new line now and then. */
export class ProgressLine {
  private readonly redraws = standardError.isTerminal && process.env.TERM !== 'dumb';
  private shownAt = performance.now();

  show(text: string): void {
    const now = performance.now();
    if (now - this.shownAt < (this.redraws ? TERMINAL_MILLISECONDS : LOG_MILLISECONDS)) return;
    this.shownAt = now;
    // Wrapping is off while it writes, or a narrow window would fill with old lines.
    if (this.redraws) standardError.write(`\r\x1b[K\x1b[?7l${text}\x1b[?7h`);
    else printError(text);
  }

  clear(): void {
    if (this.redraws) standardError.write('\r\x1b[K');
  }
}
