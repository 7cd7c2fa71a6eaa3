import { assemble } from '../../src/index.js';
import { load } from '../support/run.js';

/** `%n` stands for the call of service n, with its number in a7. */
export const inDialect = (dialect, source, options = {}) =>
  assemble(source.replace(/(?<=^|[\s;])%(\d+)/g, 'li a7, $1; ecall'), { dialect, ...options });

/** One run, on the usual engine. */
export function ran(dialect, source, options = {}) {
  const machine = load(inDialect(dialect, source), options);
  machine.run();
  return machine;
}

export const valuesOf = (machine, ...names) => names.map((name) => machine.register(name).value >>> 0);

export const messagesOf = (machine) => machine.warnings.map(({ line, message }) => `${line}: ${message}`);

export const dataOf = (program) => [...program.sections.find(({ name }) => name === '.data').bytes];
