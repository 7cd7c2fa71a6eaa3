// Shapes of JSON values, which check what is read and choose what is written.

/** The JSON of a large program is made in parts of this size, so that it is never in memory as one text. */
const PART_CHARACTERS = 1 << 14;
const PART_ITEMS = 256;

/** The shape of a value. Only the fields that it knows are read and written. */
export interface Shape<T> {
  /** Checks a value and returns a copy. `path` names it in a refusal. */
  readonly read: (value: unknown, path: string) => T;
  readonly write: (value: unknown) => Iterable<string>;
}

export class Mismatch extends Error {}

function scalar<T>(accepts: (value: unknown) => boolean): Shape<T> {
  return {
    read(value, path) {
      if (!accepts(value)) throw new Mismatch(path);
      return value as T;
    },
    write: (value) => [JSON.stringify(value)],
  };
}

export const flag = scalar<boolean>((value) => typeof value === 'boolean');
export const word = scalar<number>((value) => value === Number(typeof value === 'number' && value) >>> 0);
export const oneOf = <const T>(...choices: T[]): Shape<T> => scalar((value) => choices.includes(value as T));

export const text: Shape<string> = {
  ...scalar((value) => typeof value === 'string'),
  *write(value) {
    const whole = value as string;
    yield '"';
    // Half of a surrogate pair becomes an escape, which a reader joins to the other half.
    for (let at = 0; at < whole.length; at += PART_CHARACTERS)
      yield JSON.stringify(whole.slice(at, at + PART_CHARACTERS)).slice(1, -1);
    yield '"';
  },
};

export function optional<T>({ read, write }: Shape<T>): Shape<T | undefined> {
  return { read: (value, path) => (value === undefined ? undefined : read(value, path)), write };
}

function listOf<T>(item: Shape<T>, writeItems: (items: ArrayLike<unknown>) => Iterable<string>): Shape<T[]> {
  const array = scalar<unknown[]>(Array.isArray);
  return {
    read: (value, path) => array.read(value, path).map((each) => item.read(each, path)),
    *write(value) {
      yield '[';
      yield* writeItems(value as ArrayLike<unknown>);
      yield ']';
    },
  };
}

/** Many small items. */
export function list<T>(item: Shape<T>): Shape<T[]> {
  return listOf(item, function* (items) {
    for (let at = 0; at < items.length; at += PART_ITEMS) {
      const length = Math.min(PART_ITEMS, items.length - at);
      const part = Array.from({ length }, (_, index) => item.read(items[at + index], ''));
      yield (at > 0 ? ',' : '') + JSON.stringify(part).slice(1, -1);
    }
  });
}

/** Items that may each be large. */
export function largeItems<T>(item: Shape<T>): Shape<T[]> {
  return listOf(item, function* (items) {
    for (let at = 0; at < items.length; at++) {
      if (at > 0) yield ',';
      yield* item.write(items[at]);
    }
  });
}

export function record<T>(fields: { [Name in keyof T]: Shape<T[Name]> }): Shape<T> {
  const shapes = Object.entries<Shape<unknown>>(fields);
  return {
    read(value, path) {
      if (typeof value !== 'object' || value === null) throw new Mismatch(path);
      const result: Record<string, unknown> = {};
      for (const [name, shape] of shapes) {
        const field = shape.read((value as Record<string, unknown>)[name], `${path}.${name}`);
        if (field !== undefined) result[name] = field;
      }
      return result as T;
    },
    *write(value) {
      let separator = '';
      yield '{';
      for (const [name, shape] of shapes) {
        const field = (value as Record<string, unknown>)[name];
        if (field === undefined) continue;
        yield `${separator}"${name}":`;
        yield* shape.write(field);
        separator = ',';
      }
      yield '}';
    },
  };
}
