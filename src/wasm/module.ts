import { bytes, unsigned, type Bytes } from './expressions.js';
import type { FunctionBody } from './function-body.js';

/** Every function takes 32-bit integers and returns one, so the count of its parameters is its type. */
const PARAMETER_COUNTS = [2, 3, 4];

export interface ImportedFunction {
  readonly name: string;
  readonly parameters: number;
}

export interface DefinedFunction extends ImportedFunction {
  readonly locals: number;
  /** The indexes of those that are 64-bit floats. */
  readonly floatLocals?: readonly number[];
  readonly body: FunctionBody;
}

const [I32, F64] = '\x7f\x7c';
const list = (items: readonly Bytes[]): Bytes => unsigned(items.length) + items.join('');
const sized = (content: Bytes): Bytes => unsigned(content.length) + content;
const section = (id: number, content: Bytes): Bytes => bytes(id) + sized(content);
const typeOf = ({ parameters }: ImportedFunction): Bytes => bytes(PARAMETER_COUNTS.indexOf(parameters));
const declareLocals = ({ parameters, locals, floatLocals }: DefinedFunction): Bytes =>
  floatLocals?.length
    ? list(
        Array.from({ length: locals }, (_, at) => `\x01${floatLocals.includes(parameters + at) ? F64 : I32}`),
      )
    : list([unsigned(locals) + I32]);

/** A module that imports `host.memory`, the given functions and, if there are any, `host.table`. It exports all of its own. */
export function encodeModule(
  imports: readonly ImportedFunction[],
  functions: readonly DefinedFunction[],
): Uint8Array<ArrayBuffer> {
  const imported = (name: string, description: Bytes): Bytes => sized('host') + sized(name) + description;
  const indexOf = (index: number): Bytes => unsigned(imports.length + index);
  const module = [
    '\0asm\x01\0\0\0',
    section(1, list(PARAMETER_COUNTS.map((count) => `\x60${sized(I32.repeat(count))}${sized(I32)}`))),
    section(
      2,
      list([
        imported('memory', '\x02\0\x01'),
        ...(imports.length > 0 ? [imported('table', '\x01\x70\0\x01')] : []),
        ...imports.map((one) => imported(one.name, `\0${typeOf(one)}`)),
      ]),
    ),
    section(3, list(functions.map(typeOf))),
    section(7, list(functions.map(({ name }, index) => `${sized(name)}\0${indexOf(index)}`))),
    section(10, list(functions.map((one) => sized(`${declareLocals(one)}${one.body.bytes}\x0b`)))),
    // Profilers show these names.
    section(
      0,
      sized('name') + section(1, list(functions.map(({ name }, index) => indexOf(index) + sized(name)))),
    ),
  ].join('');
  const encoded = new Uint8Array(module.length);
  for (let index = 0; index < module.length; index++) encoded[index] = module.charCodeAt(index);
  return encoded;
}
