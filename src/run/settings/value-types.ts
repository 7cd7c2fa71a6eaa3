// The kinds of value that settings take, from a command line, a YAML file or a caller.
import { grouped } from '../../text/numbers.js';
import { didYouMean } from '../../text/suggest.js';

/** Says what is wrong with a value. The caller knows where the value came from. */
export class SettingError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export interface ValueType {
  /** What `--help` calls the value. A switch has none. */
  readonly placeholder?: string;
  readonly choices?: readonly string[];
  readonly repeatable?: boolean;
  readonly jsonSchema: object;
  /** Takes text from a command line, or a value from YAML or a caller. Throws a SettingError. */
  readonly parse: (value: unknown) => unknown;
}

export interface Setting extends ValueType {
  readonly description: string;
  readonly default?: unknown;
}

export const shown = (value: unknown): string =>
  typeof value === 'object' && value ? 'a list or a mapping' : `'${String(value)}'`;

export const SWITCH: ValueType = {
  jsonSchema: { type: 'boolean' },
  parse(value) {
    if (typeof value === 'boolean') return value;
    throw new SettingError(`takes true or false, not ${shown(value)}`);
  },
};

export function choice(...choices: string[]): ValueType {
  return {
    placeholder: choices.join('|'),
    choices,
    jsonSchema: { enum: choices },
    parse(value) {
      if (typeof value === 'string' && choices.includes(value)) return value;
      const options = `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
      throw new SettingError(`takes ${options}, not ${shown(value)}`, didYouMean(String(value), choices));
    },
  };
}

export function whole(minimum: number, maximum = Number.MAX_SAFE_INTEGER): ValueType {
  return {
    placeholder: 'N',
    jsonSchema: { type: 'integer', minimum, maximum },
    parse(value) {
      const written = typeof value === 'string' && /^(\d[\d_]*(e\d+)?|0x[\da-f]+)$/i.test(value.trim());
      const number = written ? Number(value.replaceAll('_', '')) : value;
      if (typeof number === 'number' && Number.isInteger(number) && number >= minimum && number <= maximum)
        return number;
      const range =
        maximum === Number.MAX_SAFE_INTEGER
          ? `of at least ${minimum}`
          : `from ${minimum} to ${grouped(maximum)}`;
      throw new SettingError(`takes a whole number ${range}, not ${shown(value)}`);
    },
  };
}

const UNITS: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

function bytesIn(value: unknown): number {
  const parts = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/i.exec(
    typeof value === 'object' ? '' : String(value).trim(),
  );
  return parts ? Number(parts[1]) * UNITS[parts[2].toLowerCase()] : NaN;
}

export function size(minimum: string, maximum: string): ValueType {
  return {
    placeholder: 'SIZE',
    jsonSchema: { type: ['integer', 'string'], pattern: '^[0-9.]+ ?[kKmMgG]?(i?[bB])?$' },
    parse(value) {
      const bytes = bytesIn(value);
      if (Number.isInteger(bytes) && bytes >= bytesIn(minimum) && bytes <= bytesIn(maximum))
        return bytes - (bytes % 16);
      throw new SettingError(
        `takes a size from ${minimum} to ${maximum}, such as 64k or 16m, not ${shown(value)}`,
      );
    },
  };
}
