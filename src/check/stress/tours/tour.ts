// A tour is straight-line code that visits services, CSRs, devices or the edges of memory, and keeps each result.
import type { DialectName } from '../../../core/dialects.js';
import { bytesOf } from '../../oracle/buffers.js';
import type { Random } from '../random.js';

/** A number, the text of a string, or what writes a register. */
export type Argument = number | string | ((register: string) => void);

/** They leave any 32 bits in a register. */
export function constant(register: string, value: number): string[] {
  const [upper, lower] = [((value + 0x800) >>> 12) & 0xfffff, (value << 20) >> 20];
  if (upper === 0) return [`li ${register}, ${lower}`];
  return [`lui ${register}, ${upper}`, ...(lower ? [`addi ${register}, ${register}, ${lower}`] : [])];
}

const MOST_RESULTS = 500;

/** s1 points at the results. */
export class Tour {
  readonly lines = ['main:', 'la s1, results'];
  /** What follows the tour's own code. */
  readonly routines: string[] = [];
  readonly statics: string[] = [];
  private readonly texts = new Map<string, string>();
  private results = 0;
  private labels = 0;

  constructor(
    readonly random: Random,
    readonly flat: boolean,
    readonly dialect?: DialectName,
  ) {}

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  label(): string {
    return `L${++this.labels}`;
  }

  /** Returns the label of a new static object. A string is a label's address. */
  define(words: readonly (number | string)[]): string {
    const label = this.label();
    this.statics.push(`${label}:`);
    for (const word of words) this.statics.push(`.word ${word}`);
    return label;
  }

  text(text: string): string {
    const words = (): number[] =>
      Array.from({ length: (text.length >> 2) + 1 }, (_, at) =>
        bytesOf(text.slice(4 * at, 4 * at + 4)).reduceRight((word, byte) => (word << 8) | byte, 0),
      );
    if (!this.texts.has(text)) this.texts.set(text, this.define(words()));
    return this.texts.get(text)!;
  }

  words(...words: (number | string)[]): Argument {
    return (register) => this.emit(`la ${register}, ${this.define(words)}`);
  }

  /** A new buffer that ends after so many bytes, or now and then a little sooner or later. */
  room(bytes: number): Argument {
    return (register) => {
      const size = 4 * Math.ceil((bytes + 1) / 4);
      const [label, start] = [
        this.label(),
        size - bytes + (this.random.chance(0.1) ? this.random.pick([1, -1]) : 0),
      ];
      this.statics.push(`${label}:`, `.zero ${size}`);
      this.emit(`la ${register}, ${label}`, `addi ${register}, ${register}, ${start}`);
    };
  }

  put(register: string, argument: Argument): void {
    if (typeof argument === 'number') this.emit(...constant(register, argument));
    else if (typeof argument === 'string') this.emit(`la ${register}, ${this.text(argument)}`);
    else argument(register);
  }

  keep(register: string, store = 'sw', words = 1): void {
    this.emit(`${store} ${register}, ${4 * (this.results % MOST_RESULTS)}(s1)`);
    this.results += words;
  }

  /** Now and then an argument is no number, or no pointer. */
  call(number: number, ...values: Argument[]): void {
    const wrong = this.random.chance(0.02) ? this.random.below(values.length || 1) : -1;
    const isVenus = this.dialect === 'venus';
    values.forEach((value, at) =>
      this.put(
        `a${at + Number(isVenus)}`,
        at === wrong && typeof value !== 'number' ? this.random.pick([0, 8]) : value,
      ),
    );
    this.emit(...constant(isVenus ? 'a0' : 'a7', number), 'ecall');
    this.keep('a0');
  }

  /** What the last call has returned. It stays until this is next asked for in the same register. */
  result(holder = 's5'): Argument {
    this.emit(`mv ${holder}, a0`);
    return (register) => this.emit(`mv ${register}, ${holder}`);
  }

  /** `body` runs so often, so that shortcuts and translated code meet it too. */
  repeat(count: number, body: () => void): void {
    const again = this.label();
    this.emit(`li s11, ${count}`, `${again}:`);
    body();
    this.emit('addi s11, s11, -1', `blt zero, s11, ${again}`);
  }

  finish(): string[] {
    const results = `.zero ${4 * (Math.min(MOST_RESULTS, this.results) + 1)}`;
    this.call(this.random.pick([10, this.dialect === 'venus' ? 17 : 93, this.dialect ? 10 : 94]), 0x107);
    return [...this.lines, ...this.routines, '.data', 'results:', results, ...this.statics];
  }
}

export type Visit = (t: Tour) => void;

export const times = (count: number, visit: Visit): Visit[] => new Array<Visit>(count).fill(visit);

export function wander(t: Tour, count: number, visits: readonly Visit[]): void {
  for (let left = count; left > 0; left--) t.random.pick(visits)(t);
}
