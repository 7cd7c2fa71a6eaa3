// YAML that users write: checked by a zod schema, with each mistake reported at its line.
import * as z from 'zod';
// prettier-ignore
import {
  Lexer, LineCounter, Parser, isMap, isNode, isScalar, isSeq, parseDocument, visit, type Document, type Node,
} from 'yaml';
import { decodeText } from '../../text/decode-text.js';
import { InputError, type Diagnostic } from '../../text/input-error.js';
import { hintForKey } from './key-hints.js';
import { kebabCase } from './settings.js';
import { SettingError, type Setting, type ValueType } from './value-types.js';
import { DEEPEST_NESTING, resolveAliases } from './yaml-aliases.js';

export type YamlPath = readonly PropertyKey[];

const MOST_MISTAKES = 20;
/** Finding a mistake's line takes a search, so the first are picked from only so many. */
const MOST_PLACED = 200;

/** A schema for one of the value types of settings.ts. */
export function valueSchema<Value>(type: ValueType, description?: string): z.ZodType<Value> {
  return z
    .unknown()
    .transform((value, context) => {
      try {
        if (value === null) throw new SettingError('has no value');
        return type.parse(value) as Value;
      } catch (error) {
        if (!(error instanceof SettingError)) throw error;
        context.issues.push({
          code: 'custom',
          input: value,
          message: error.message,
          params: { hint: error.hint },
        });
        return z.NEVER;
      }
    })
    .meta({ ...type.jsonSchema, description });
}

/** A mapping with none but these keys. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  // The keys travel in the message, for a suggestion.
  const keys = Object.keys(shape).join(' ');
  return z.strictObject(shape, { error: ({ code }) => (code === 'unrecognized_keys' ? keys : undefined) });
}

/** Optional keys, in kebab-case. */
export function settingsShape(
  settings: Readonly<Record<string, Setting>>,
  wrap = (schema: z.ZodType): z.ZodType => schema,
): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(settings).map(([name, setting]) => [
      kebabCase(name),
      wrap(valueSchema(setting, setting.description)).optional(),
    ]),
  );
}

export function withCamelCaseKeys(values: object): Record<string, unknown> {
  const camelCase = (key: string): string =>
    key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [camelCase(key), value]));
}

export function versionSchema(current: number): z.ZodType<number | undefined> {
  const parse = (value: unknown): unknown => {
    if (value === current || value === String(current)) return current;
    throw new SettingError(`must be ${current}`, 'a later version of the format needs a later zor');
  };
  return valueSchema<number>(
    { jsonSchema: { const: current }, parse },
    'the version of this format',
  ).optional();
}

const SHAPES: Record<string, string> = {
  object: 'a mapping of keys to values',
  record: 'a mapping of names to values',
  array: 'a list',
  string: 'text',
};

export class YamlFile {
  private readonly lines: readonly string[];
  private readonly counter = new LineCounter();
  private readonly document: Document;

  constructor(
    content: Uint8Array | string,
    private readonly name: string,
    /** Keys whose values are text even when they look like numbers. */
    private readonly textKeys: readonly string[] = [],
  ) {
    const text = decodeText(content, name);
    this.lines = text.split('\n');
    this.refuseDeepNesting(text);
    this.document = parseDocument(text, {
      prettyErrors: false,
      merge: true,
      uniqueKeys: false,
      // Sets and ordered maps would pass for empty mappings.
      resolveKnownTags: false,
      customTags: ['binary'],
      logLevel: 'error',
    });
    // What follows a syntax error is mostly its echo.
    const error = this.document.errors.at(0) ?? this.document.warnings.at(0);
    if (error) {
      const message =
        error.code === 'MULTIPLE_DOCS'
          ? 'a file holds one YAML document, and a second starts here'
          : error.message;
      this.refuseAt(error.pos[0], message[0].toLowerCase() + message.slice(1));
    }
    resolveAliases(this.document, (node, message) => this.refuseAt(node.range?.[0] ?? 0, message));
  }

  get isList(): boolean {
    return isSeq(this.document.contents);
  }

  /** Throws an InputError with every mistake. */
  read<Value>(schema: z.ZodType<Value>): Value {
    const result = schema.safeParse(this.value());
    if (result.success) return result.data;
    const mistakes = result.error.issues.slice(0, MOST_PLACED).flatMap((issue) => this.diagnose(issue));
    throw new InputError(
      mistakes
        .sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0))
        .slice(0, MOST_MISTAKES),
    );
  }

  /** Where a value or its key is; failing that, the nearest thing around it. */
  place(path: YamlPath, part: 'key' | 'value' = 'value'): Omit<Diagnostic, 'message'> {
    let node: unknown = this.document.contents;
    let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
    for (const [depth, step] of path.entries()) {
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
        : undefined;
      node = isSeq(node) ? node.items[step as number] : pair?.value;
      const atKey = (part === 'key' && depth === path.length - 1) || (isScalar(node) && node.value === null);
      const marked = atKey && pair ? pair.key : node;
      if (isNode(marked)) offset = marked.range?.[0] ?? offset;
    }
    return this.placeAt(offset);
  }

  refuse(path: YamlPath, message: string, hint?: string): never {
    throw new InputError({ ...this.place(path, 'key'), message, hint });
  }

  /** A text value, moved down and to the right to where it stands in the file. */
  inPlace(path: YamlPath, text: string): { source: string; linesBefore: number } {
    const { line = 1, column = 1, sourceLine = '' } = this.place(path);
    if (sourceLine[column - 1] !== '|')
      return { source: '\n'.repeat(line - 1) + text, linesBefore: line - 1 };
    const lines = text.split('\n').map((own, index) => {
      const written = this.lines[line + index] ?? '';
      return own !== '' && written.endsWith(own) ? written : own;
    });
    return { source: '\n'.repeat(line) + lines.join('\n'), linesBefore: line };
  }

  private value(): unknown {
    visit(this.document, {
      Pair: (_, pair) => {
        if (!isScalar(pair.key) || !this.textKeys.includes(String(pair.key.value)) || !isNode(pair.value))
          return;
        // An alias may share the node with a key that takes a number.
        const value = (pair.value = pair.value.clone() as Node);
        const pairs = isMap(value) ? value.items.flatMap((each) => [each.key, each.value]) : [value];
        for (const item of isSeq(value) ? value.items : pairs) {
          const isSpecial =
            isScalar(item) && (item.value instanceof Uint8Array || typeof item.value === 'symbol');
          if (isScalar(item) && item.source && !isSpecial) item.value = item.source;
        }
      },
    });
    try {
      return this.document.toJS() ?? {};
    } catch (error) {
      throw new InputError({
        file: this.name,
        message: `its aliases cannot be expanded: ${(error as Error).message}`,
      });
    }
  }

  /** The parser recurses, so this looks at its stack as it goes. It also finds where the lines start. */
  private refuseDeepNesting(text: string): void {
    const parser = new Parser(this.counter.addNewLine);
    this.counter.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      Array.from(parser.next(lexeme));
      // The document and a scalar are on the stack too.
      if (parser.stack.length <= DEEPEST_NESTING + 2) continue;
      this.refuseAt(parser.offset - 1, `it nests more than ${DEEPEST_NESTING} deep`);
    }
  }

  private refuseAt(offset: number, message: string): never {
    throw new InputError({ ...this.placeAt(offset), message });
  }

  private placeAt(offset: number): Omit<Diagnostic, 'message'> {
    const { line, col } = this.counter.linePos(offset);
    const sourceLine = this.lines[line - 1];
    // Text copied from a web page has these, and they cannot be seen.
    const notes = sourceLine?.includes('\u00a0')
      ? ['this line has a no-break space, which YAML takes for a letter; type a plain space']
      : [];
    return { file: this.name, line, column: col, sourceLine, notes };
  }

  private diagnose(issue: z.core.$ZodIssue): Diagnostic[] {
    const { path } = issue;
    if (issue.code === 'invalid_union') {
      // The user meant the alternative whose outer shape fits.
      const fits = (issues: z.core.$ZodIssue[]): boolean =>
        issues.every((inner) => inner.path.length > 0 || inner.code !== 'invalid_type');
      const meant = issue.errors.findLast(fits) ?? issue.errors[0];
      return meant
        .slice(0, MOST_MISTAKES)
        .flatMap((inner) => this.diagnose({ ...inner, path: [...path, ...inner.path] }));
    }
    if (issue.code === 'unrecognized_keys') {
      const known = issue.message.split(' ');
      return issue.keys.slice(0, MOST_MISTAKES).map((key) => ({
        ...this.place([...path, key], 'key'),
        message: `there is no key '${key}' here`,
        hint: hintForKey(key, known),
      }));
    }
    const key = path.findLast((step) => typeof step === 'string');
    const subject =
      key === undefined
        ? 'the file'
        : typeof path.at(-1) === 'number' && issue.code !== 'custom'
          ? `each item of ${key}`
          : key;
    const complaint =
      issue.code === 'invalid_type' ? `must be ${SHAPES[issue.expected] ?? SHAPES.object}` : issue.message;
    const hint = issue.code === 'custom' ? (issue.params?.hint as string | undefined) : undefined;
    return [{ ...this.place(path), message: `${subject} ${complaint}`, hint }];
  }
}
