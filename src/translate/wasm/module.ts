import { unsigned } from './expressions.js';
import type { FunctionBody } from './function-body.js';

/** Every function takes 32-bit integers and returns one, so the count of its parameters is its type. */
const PARAMETER_COUNTS = [2, 3, 4];

export interface ImportedFunction {
  readonly name: string;
  readonly parameters: number;
}

export interface DefinedFunction extends ImportedFunction {
  readonly locals: number;
  readonly body: FunctionBody;
}

const I32 = 0x7f;
const list = (items: readonly number[][]): number[] => unsigned(items.length).concat(...items);
const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const text = (name: string): number[] => sized(Array.from(name, (letter) => letter.charCodeAt(0)));
const section = (id: number, bytes: readonly number[]): number[] => [id].concat(sized(bytes));
const typeOf = ({ parameters }: ImportedFunction): number => PARAMETER_COUNTS.indexOf(parameters);
const declareLocals = ({ locals }: DefinedFunction): number[] => list([[...unsigned(locals), I32]]);

/** An engine that reads this section keeps failed checks out of the hot path. Others ignore it. */
function branchHints(functions: readonly DefinedFunction[], firstIndex: number): number[] {
  const entries = functions.map((defined, index) => {
    const start = declareLocals(defined).length;
    return unsigned(firstIndex + index).concat(
      list(defined.body.unlikely.map((offset) => [...unsigned(start + offset), 1, 0])),
    );
  });
  return section(0, text('metadata.code.branch_hint').concat(list(entries)));
}

/** A module that imports `host.memory`, `host.table` and the given functions, and exports all of its own. */
export function encodeModule(
  imports: readonly ImportedFunction[],
  functions: readonly DefinedFunction[],
): Uint8Array<ArrayBuffer> {
  const imported = (name: string, ...description: number[]): number[] => [
    ...text('host'),
    ...text(name),
    ...description,
  ];
  const types = PARAMETER_COUNTS.map((count) => [0x60, ...sized(new Array<number>(count).fill(I32)), 1, I32]);
  const names = functions.map(({ name }, index) => [...unsigned(imports.length + index), ...text(name)]);
  return Uint8Array.from(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, list(types)),
      section(
        2,
        list([
          imported('memory', 2, 0, 1),
          imported('table', 1, 0x70, 0, 1),
          ...imports.map((one) => imported(one.name, 0, typeOf(one))),
        ]),
      ),
      section(3, list(functions.map((one) => [typeOf(one)]))),
      section(
        7,
        list(functions.map(({ name }, index) => [...text(name), 0, ...unsigned(imports.length + index)])),
      ),
      branchHints(functions, imports.length),
      section(10, list(functions.map((one) => sized(declareLocals(one).concat(one.body.bytes, 0x0b))))),
      // Profilers show these names.
      section(0, text('name').concat(section(1, list(names)))),
    ),
  );
}
