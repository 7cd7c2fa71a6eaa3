import type { Encoding } from './instruction.js';

interface Field {
  readonly high: number;
  readonly low: number;
  readonly label: string;
}

/** Where the standard formats start a field: runs of fixed bits are cut there. */
const FIELD_TOPS = { 2: [12, 1], 4: [24, 19, 14, 11, 6] };

function range(high: number, low: number): string {
  return high === low ? `${high}` : `${high}:${low}`;
}

/** An instruction's fields, from its top bit down. */
export function fieldsOf({ format, match }: Encoding): Field[] {
  const fields: Field[] = [];
  const isFixed = (bit: number): number => (format.mask >>> bit) & 1;
  for (let high = format.length * 8 - 1; high >= 0; high = fields.at(-1)!.low - 1) {
    const topOf = ({ wordLow, width }: { wordLow: number; width: number }): number => wordLow + width - 1;
    const operand = format.operands.find(({ slices }) => slices.some((slice) => topOf(slice) === high));
    let low = high + 1;
    const parts: string[] = [];
    if (operand) {
      for (const slice of operand.slices.toSorted((a, b) => b.wordLow - a.wordLow)) {
        if (topOf(slice) !== low - 1) continue;
        parts.push(range(slice.valueLow + slice.width - 1, slice.valueLow));
        low = slice.wordLow;
      }
      const isWhole = operand.slices.length === 1 && operand.step === 1;
      fields.push({ high, low, label: isWhole ? operand.name : `${operand.name}[${parts.join('|')}]` });
      continue;
    }
    const startsField = (bit: number): boolean =>
      FIELD_TOPS[format.length].includes(bit) ||
      isFixed(bit) !== isFixed(high) ||
      format.operands.some(({ slices }) => slices.some((slice) => topOf(slice) === bit));
    do {
      low--;
      parts.push(isFixed(low) ? String((match >>> low) & 1) : '-');
    } while (low > 0 && !startsField(low - 1));
    fields.push({ high, low, label: parts.join('') });
  }
  return fields;
}

/** The fields in a row of boxes, under their bit numbers. */
export function diagram(encoding: Encoding): string[] {
  const cells = fieldsOf(encoding).map(({ high, low, label }) => {
    const width = Math.max(label.length, range(high, low).length) + 2;
    const numbers = high === low ? ` ${high}`.padEnd(width) : `${high}`.padEnd(width - `${low}`.length) + low;
    return { numbers, label: ` ${label}`.padEnd(width), rule: '─'.repeat(width) };
  });
  const rules = cells.map((cell) => cell.rule);
  return [
    ` ${cells.map((cell) => cell.numbers).join(' ')}`,
    `┌${rules.join('┬')}┐`,
    `│${cells.map((cell) => cell.label).join('│')}│`,
    `└${rules.join('┴')}┘`,
  ];
}
