// The `.zor` section holds what ELF has no place for. It is JSON with a version, described in docs/elf.md.
import { DIALECT_NAMES } from '../../core/dialects.js';
import { CELL_ALIGNMENT } from '../../objects/words.js';
import type { Program, Section } from '../program.js';
import { isLoaded, type ElfFile } from './elf-file.js';
import { Mismatch, flag, largeItems, list, oneOf, optional, record, text, word } from './json-shapes.js';
import { ADDRESS_SPACE, checkSections, endOf } from './sections.js';

export const ZOR_SECTION = '.zor';
const VERSION = 1;
/** A release that knows no dialects must refuse a program that has one, and not run it with other services. */
const VERSION_WITH_DIALECT = 2;

const extent = { name: text, address: word, size: word };
const sourceLine = optional(record({ file: word, line: word }));

const FIELDS = {
  privilege: optional(oneOf('user', 'machine')),
  /** `stored` is the length of `Section.bytes`. */
  sections: list(record({ ...extent, kind: oneOf('code', 'constant', 'data'), stored: word })),
  symbols: list(record({ ...extent, kind: oneOf('routine', 'label', 'data') })),
  codeObjects: list(record({ ...extent, publicSize: word, machineMode: flag, context: optional(word) })),
  dialect: optional(oneOf(...DIALECT_NAMES)),
  returnsToEnd: optional(flag),
  placedAt: sourceLine,
  preset: optional(oneOf('sheet', 'c')),
  staticObjects: list(record({ ...extent, constant: flag, place: sourceLine })),
  references: optional(
    list(
      record({
        site: word,
        kind: oneOf('upper', 'word'),
        space: oneOf('code', 'static', 'absolute'),
        target: word,
      }),
    ),
  ),
  rewrites: optional(list(record({ address: word, width: oneOf(2, 4), value: word }))),
  files: largeItems(record({ name: text, text: optional(text), library: optional(flag) })),
  lines: record({ addresses: list(word), files: list(word), lines: list(word) }),
  functions: optional(list(record({ ...extent, inlinedAt: sourceLine }))),
};
const description = record(FIELDS);

type Description = ReturnType<typeof description.read>;

/** The section's bytes, in parts. */
export function writeZorSection(program: Program): Uint8Array[] {
  const sections = program.sections.map((section) => ({ ...section, stored: section.bytes.length }));
  const version = program.dialect ? VERSION_WITH_DIALECT : VERSION;
  const parts = record({ version: word, ...FIELDS }).write({ ...program, version, sections });
  const encoder = new TextEncoder();
  return Array.from(parts, (part) => encoder.encode(part));
}

const isRising = (addresses: readonly number[]): boolean =>
  addresses.every((address, index) => index === 0 || address >= addresses[index - 1]);

/** What the loaders rely on, beyond each field's type. */
function checkConsistent({
  codeObjects,
  staticObjects,
  references = [],
  files,
  lines,
  functions = [],
  placedAt,
}: Description): void {
  const targets = { code: codeObjects.length, static: staticObjects.length, absolute: Infinity };
  const rules = {
    codeObjects:
      codeObjects.length > 0 &&
      codeObjects.every(
        (object, index) =>
          object.address % CELL_ALIGNMENT === 0 &&
          endOf(object) <= ADDRESS_SPACE &&
          object.publicSize <= object.size &&
          (object.context ?? -1) < staticObjects.length &&
          (index === 0 || object.address - CELL_ALIGNMENT >= endOf(codeObjects[index - 1])),
      ),
    staticObjects:
      isRising(staticObjects.map(({ address }) => address)) &&
      staticObjects.every(
        (object) => endOf(object) <= ADDRESS_SPACE && (object.place?.file ?? -1) < files.length,
      ),
    references: references.every(({ space, target }) => target < targets[space]),
    lines:
      isRising(lines.addresses) &&
      lines.files.length === lines.addresses.length &&
      lines.lines.length === lines.addresses.length &&
      lines.files.every((file, row) => file < files.length || lines.lines[row] === 0),
    placedAt: (placedAt?.file ?? -1) < files.length,
    functions: functions.every(({ inlinedAt }) => (inlinedAt?.file ?? -1) < files.length),
  };
  for (const [name, holds] of Object.entries(rules)) if (!holds) throw new Mismatch(`.${name}`);
}

function withBytes(file: ElfFile, described: Description['sections']): Section[] {
  const held = new Map(
    file.sections
      .filter((section) => isLoaded(section) && section.size > 0)
      .map(({ address, bytes }) => [address, bytes]),
  );
  const sections = described.map(({ stored, ...section }) => {
    const bytes = (held.get(section.address) ?? new Uint8Array(0)).subarray(0, stored);
    if (bytes.length < stored || stored > section.size) throw new Mismatch('.sections');
    return { ...section, bytes };
  });
  checkSections(file, sections);
  return sections;
}

export function readZorSection(file: ElfFile, bytes: Uint8Array): Program {
  try {
    const content: unknown = JSON.parse(new TextDecoder().decode(bytes));
    const { version } = record({ version: word }).read(content, '');
    if (version !== VERSION && version !== VERSION_WITH_DIALECT) {
      file.refuse(
        `the ${ZOR_SECTION} section has version ${version}, and this release reads versions ${VERSION} and ${VERSION_WITH_DIALECT}`,
        'update zor, or assemble the source again',
      );
    }
    const described = description.read(content, '');
    checkConsistent(described);
    const program = { ...described, entry: file.entry, sections: withBytes(file, described.sections) };
    return program.references ? program : { ...program, flatOnly: { file: file.name } };
  } catch (error) {
    if (!(error instanceof Mismatch || error instanceof SyntaxError)) throw error;
    const cause =
      error instanceof Mismatch && error.message
        ? `'${error.message.slice(1)}' is not valid`
        : 'it is not a JSON object';
    return file.refuse(`the ${ZOR_SECTION} section is damaged: ${cause}`, 'assemble the source again');
  }
}
