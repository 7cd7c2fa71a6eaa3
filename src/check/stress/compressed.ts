// Puts compressed instructions in place of some generated lines.
import { registerNumber } from '../../isa/registers.js';
import { hex } from '../../text/numbers.js';

const number = (name: string): number => registerNumber(name)!;

const FORMS: readonly (readonly [RegExp, (...parts: string[]) => number])[] = [
  [/^ret$/, () => 0x8082],
  [/^jalr (ra|zero), 0\((\w\d)\)$/, (link, base) => (link === 'ra' ? 0x9002 : 0x8002) | (number(base) << 7)],
  [/^mv (\w\w\d?), (\w\w\d?)$/, (to, from) => 0x8002 | (number(to) << 7) | (number(from) << 2)],
  [/^addi (\w\d), \1, (\d)$/, (register, amount) => 0x0001 | (number(register) << 7) | (Number(amount) << 2)],
  [
    /^lw (\w\w\d?), (0|4|8|12|20|24|28)\(sp\)$/,
    (to, offset) => 0x4002 | (number(to) << 7) | (Number(offset) << 2),
  ],
  [
    /^sw (\w\w\d?), (0|4|8|12|20|24|28|44)\(sp\)$/,
    (from, offset) => 0xc002 | (Number(offset) << 7) | (number(from) << 2),
  ],
];

function shortFormOf(line: string): string {
  const form = FORMS.find(([pattern]) => pattern.test(line));
  return form ? `.insn ${hex(form[1](...form[0].exec(line)!.slice(1)), 4)}` : line;
}

/** Not for a program with a trap handler, which skips four bytes. */
export const compressed = (lines: readonly string[]): string[] => lines.map(shortFormOf);
