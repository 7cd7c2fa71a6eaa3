// The authors' preprocessor turns .s3 into .s, where each object is a section that starts with its two header words.
// This reads those back as objects. A source is of that kind if it has said `.globl core.start`.
import { Fixup, type DeclaredCodeObject, type Output } from '../chunk.js';
import type { Expression } from '../expressions/expression.js';
import { Mistake, type Mark } from '../mistakes.js';
import type { Unit } from '../unit.js';
import type { Directive } from './directive.js';

const HEADER_WORDS = 2;

interface HeaderWord {
  readonly value: Expression;
  readonly mark: Mark;
}

/** By section, as far as they have been read. */
const headers = new WeakMap<Unit, Map<string, HeaderWord[]>>();

/** The size of a code object's public part is a difference of labels that come later. */
class PublicSize extends Fixup {
  constructor(
    unit: Unit,
    private readonly object: DeclaredCodeObject,
    private readonly bytes: HeaderWord,
  ) {
    super({ chunk: unit.chunk, mark: bytes.mark }, undefined);
  }

  apply(_: number, output: Output): void {
    const size = Number(output.evaluate(this.bytes.value).amount);
    if (size < 0 || size > this.chunk.size || size % 4 !== 0)
      throw new Mistake(
        `the first word of this header gives the size of the public part, which cannot be ${size}`,
      );
    this.object.publicSize = size;
  }
}

/** The board has no user mode, so all code is machine-mode code. */
function startCodeObject(unit: Unit, name: string, publicBytes: HeaderWord): void {
  const { assembly, sections, statement } = unit;
  const object = (sections.codeObject = { name, machineMode: true, statement, publicSize: 0 });
  assembly.codeObjects.push(object);
  unit.enter(sections.named(name));
  unit.chunk.fixups.push(new PublicSize(unit, object, publicBytes));
  assembly.symbols.globals.set(`@${name}`, Object.assign(unit.labelHere(`@${name}`), { mark: unit.mark }));
}

/** `word` is the directive's usual meaning. */
export const orHeaderWords =
  (word: Directive): Directive =>
  (unit, scanner) => {
    const { chunk, sections, assembly } = unit;
    if (chunk.length > 0 || !unit.names.exports.has('core.start')) return word(unit, scanner);
    const name = sections.currentName;
    const known = headers.get(unit) ?? new Map<string, HeaderWord[]>();
    const words = known.get(name) ?? [];
    const isHeader =
      name[0] !== '.' && words.length < HEADER_WORDS && assembly.labels.at(-1)?.chunk !== chunk;
    if (!isHeader) return word(unit, scanner);
    headers.set(unit, known.set(name, words));
    do words.push({ value: unit.expression(scanner), mark: unit.mark });
    while (words.length < HEADER_WORDS && scanner.take(','));
    if (words.length < HEADER_WORDS) return;
    if (chunk.kind === 'code') startCodeObject(unit, name, words[0]);
    else unit.enter(sections.named(`.data.${name}`));
    unit.defineLabel(name);
    if (scanner.take(',')) word(unit, scanner);
  };
