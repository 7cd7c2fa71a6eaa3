// What expressions are made of: registers, labels, variables and fields.
import { registerNames, registerNumber } from '../../isa/registers.js';
import type { Value } from '../../run/views/views.js';
import { refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import { constantNamed, localNames, valueOf } from '../c/access.js';
import type { Typed } from '../c/storage.js';
import { data, pointerTo, readField, readWord, variablesOf } from '../inspection/fields.js';
import {
  isFrame,
  type Field,
  type Handle,
  type ObjectDirectory,
  type Owner,
} from '../inspection/object-directory.js';
import type { ReadSet } from '../inspection/read-set.js';
import { FLOAT_NAMES, floatNamed } from '../views/floats.js';
import { vectorNamed } from '../views/vectors.js';

export interface Located {
  readonly handle: Handle;
  readonly field: Field;
}

export interface Expression {
  /** Undefined where there is none at the moment, as for a field of null. */
  readonly value: (readSet?: ReadSet) => Value | undefined;
  /** For a field: which word that is at the moment. */
  readonly locate?: () => Located | undefined;
  /** For the name of a one-word variable, which stands for its content: the variable itself. */
  readonly variable?: Expression;
  /** For a C variable, a part of one, or what one points to. */
  readonly typed?: Typed;
  /** For a number such as 0.5. */
  readonly fractional?: boolean;
  /** For C's `unsigned int`, and what is computed from one. */
  readonly unsigned?: boolean;
  /** A C variable in it that has no lasting place, so that its value is good only until the next step. */
  readonly unsettled?: string;
}

export function fieldOf(
  directory: ObjectDirectory,
  operand: Expression,
  { area, offset }: Field,
): Expression {
  const { machine } = directory;
  const pointer = operand.variable ?? operand;
  const inMemory = ({ value }: Value): Located => ({
    handle: { kind: 'memory', address: value >>> 0 },
    field: { area, offset },
  });
  const fieldIn = (owner: Owner, { value }: Value): Field => ({
    area,
    offset: offset + value - (isFrame(owner) ? owner.sp : owner.base),
  });
  return {
    locate() {
      const value = pointer.value();
      if (!value || !machine.objectHart) return value && inMemory(value);
      const owner = directory.targetOf(value);
      return owner && { handle: directory.handleOf(owner), field: fieldIn(owner, value) };
    },
    value(readSet) {
      const value = pointer.value(readSet);
      if (!value) return undefined;
      if (!machine.objectHart) return readField(directory, inMemory(value).handle, { area, offset }, readSet);
      const owner = directory.targetOf(value);
      return owner && readWord(machine, owner, fieldIn(owner, value), readSet);
    },
  };
}

/** For what no word of memory holds. */
export const fleeting = (read: () => Value | undefined): Expression => ({
  value(readSet) {
    readSet?.noteFleeting();
    return read();
  },
});

export function ofTyped(directory: ObjectDirectory, typed: Typed): Expression {
  const { type } = typed;
  // What is narrower fits in an int.
  const unsigned = type.kind === 'integer' && !type.signed && (type.bits?.width ?? 8 * type.size) === 32;
  return { typed, unsigned, value: (readSet) => valueOf(directory, typed, readSet) };
}

const C_KEYWORD = /^(sizeof|char|short|int|long|unsigned|signed|float|double|void|const|struct|union|enum)$/;

const hasC = ({ machine }: ObjectDirectory): boolean => Boolean(machine.sourceMap.program.functions?.length);

export const examplesFor = (directory: ObjectDirectory): string =>
  hasC(directory)
    ? 'write, for example, i == 5, p->next or a[i].x'
    : 'write, for example, a0 == 5, 8(s1) or slot 0(#12)';

/** Any name but a C variable's. Those in scope at `address` serve for a hint. */
export function named(directory: ObjectDirectory, name: string, address?: number): Expression {
  const { machine } = directory;
  const { program } = machine.sourceMap;
  const register = registerNumber(name.replace(/^\$/, ''));
  if (register !== undefined) {
    return {
      value(readSet) {
        const value = machine.register(register);
        readSet?.noteRegister(register, value);
        return value;
      },
    };
  }
  if (/^\$?pc$/i.test(name)) return fleeting(() => data(machine.pc | 0));
  if (name === 'instructions') return fleeting(() => data(machine.instructions));
  const variables = variablesOf(machine);
  const index = variables.findIndex((variable) => variable.name === name);
  if (index >= 0) {
    const { address, size } = variables[index];
    const variable: Expression = {
      value: () =>
        machine.objectHart ? pointerTo(directory.ownerAt(machine.staticBases[index])) : data(address | 0),
    };
    return size === 4 ? { ...fieldOf(directory, variable, { area: 'data', offset: 0 }), variable } : variable;
  }
  const symbol = program.symbols.find((each) => each.name === name);
  if (symbol) return { value: () => data(machine.sourceMap.runAddress(symbol.address) | 0) };
  const other = floatNamed(machine.hart, name) ?? vectorNamed(machine.hart.vector, name);
  if (other) return ofTyped(directory, other);
  const constant = hasC(directory) ? constantNamed(directory, name, address) : undefined;
  if (constant !== undefined) return { value: () => data(constant) };
  if (hasC(directory) && C_KEYWORD.test(name))
    refuse(`'${name}' makes no sense here`, 'there are no casts and no sizeof');
  const names = [
    ...program.symbols.map((each) => each.name),
    ...registerNames(),
    ...FLOAT_NAMES,
    'pc',
    'instructions',
  ];
  const kinds = hasC(directory) ? 'variable, register or label' : 'register or label';
  return refuse(
    `there is no ${kinds} '${name}'`,
    didYouMean(name, [...localNames(directory, address), ...names]),
  );
}
