import { Writable } from 'node:stream';
import type { Size } from './layout.js';

const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l';

/** The first of the marks that stand for a row's lines. */
const FIRST_MARK = 'A'.charCodeAt(0);

/**
 * The alternate screen, as a stream to which Ink writes whole frames. Ink itself would clear the terminal for
 * each frame of full height, which flickers; this rewrites only the rows that differ.
 */
export class Screen extends Writable {
  private shown: string[] = [];
  private entered = false;
  /** For each row of the coming frame, the lines that its marks stand for. */
  private lines: string[][] = [];

  constructor(
    private readonly terminal: Partial<Size>,
    private readonly send: (text: string) => void,
  ) {
    super({ decodeStrings: false });
  }

  /** A terminal that does not know its size says 0. */
  get columns(): number {
    return this.terminal.columns || 80;
  }

  get rows(): number {
    return this.terminal.rows || 24;
  }

  /**
   * Ink takes styled text apart by the character, which was most of the time of a key press. So it is given
   * one mark for each line, and the line is written at the column where Ink put that. This also keeps the
   * borders straight on a terminal that has its own idea of a character's width.
   */
  readonly standIn = (text: string, row: number): string =>
    String.fromCharCode(FIRST_MARK + (this.lines[row] ??= []).push(text) - 1);

  /** Also makes the next frame a whole one. */
  enter(): void {
    this.send(`${this.entered ? '' : ENTER}\x1b[2J`);
    [this.entered, this.shown] = [true, []];
  }

  leave(): void {
    if (this.entered) this.send(LEAVE);
    this.entered = false;
  }

  override _write(frame: string, _encoding: string, done: () => void): void {
    const { lines } = this;
    this.lines = [];
    if (this.entered && lines.length > 0) {
      const rows = frame
        .split('\n')
        .slice(0, this.rows)
        .map((marks, row) =>
          marks.replace(
            / *(\S)/g,
            (run: string, mark: string, start: number) =>
              `\x1b[${start + run.length}G${lines[row][mark.charCodeAt(0) - FIRST_MARK]}`,
          ),
        );
      const changes = rows
        .map((row, index) => (row === this.shown[index] ? '' : `\x1b[${index + 1}H\x1b[2K${row}`))
        .join('');
      if (changes !== '') this.send(`\x1b[?2026h${changes}\x1b[?2026l`);
      this.shown = rows;
    }
    done();
  }
}
