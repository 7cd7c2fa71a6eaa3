// Every program runs on each engine, cold and hot, and they must agree to the last bit.
import { deepStrictEqual } from 'node:assert';
import { expect } from 'vitest';
import { assemble, createMachine, type Machine, type MachineOptions, type Program } from '../../src/index.js';
import { HOT, heat } from './hot.js';

export const ENGINES: MachineOptions[] = [
  { engine: 'interpreter' },
  { engine: 'translator' },
  { engine: 'auto', hotThreshold: 2 },
];

export const MACHINE_MODE = { privilege: 'machine' } as const;

// A small machine is quicker to make.
const DEFAULTS = { heap: '128k', stack: '6k', maxSteps: 20_000_000 };
const HOSTILE = { gcEvery: 1, sweepCells: 1, verifyHeap: true };

type Source = string | Program;

/** Text that declares code objects is in the .s3 dialect. */
export function build(source: Source, options: MachineOptions = {}): Program {
  if (typeof source !== 'string') return source;
  const name = /^\s*@\w+[:>]/m.test(source) ? 'test.s3' : 'test.s';
  return assemble([{ name, text: source }], { isa: options.isa });
}

/** One machine, not yet run. */
export function load(source: Source, options: MachineOptions = {}): Machine {
  return createMachine(build(source, options), { ...DEFAULTS, ...options });
}

export function addressOf(machine: Machine, label: string): number {
  const symbol = machine.sourceMap.program.symbols.find(({ name }) => name.split('.').at(-1) === label);
  if (!symbol) throw new Error(`the program has no label '${label}'`);
  return machine.sourceMap.runAddress(symbol.address);
}

/** Steps until the label's instruction is next. */
export function stepTo(machine: Machine, label: string): Machine {
  const address = addressOf(machine, label);
  while (machine.pc !== address) expect(machine.step().status).toBe('paused');
  return machine;
}

export function expectSameState(actual: Machine, expected: Machine) {
  expect(actual.outcome).toEqual(expected.outcome);
  expect([actual.output, actual.errorOutput]).toEqual([expected.output, expected.errorOutput]);
  expect(actual.stats()).toEqual(expected.stats());
  deepStrictEqual(actual.snapshot(), expected.snapshot());
}

/** Drives a machine on each engine, cold and then hot, by default to the end, and returns the interpreter's. */
export function run(
  source: Source,
  options: MachineOptions = {},
  drive: (machine: Machine) => unknown = (machine) => machine.run(),
): Machine {
  const program = build(source, options);
  const [reference, ...others] = ENGINES.map((engine) => load(program, { ...options, ...engine }));
  drive(reference);
  for (const other of others) {
    drive(other);
    expectSameState(other, reference);
  }
  // A schedule that stops at every instruction leaves translated code no time to run.
  if (options.gcEvery === 1) return reference;
  const hot = heat(load(program, { ...options, ...HOT }), others.at(-1));
  drive(hot);
  expectSameState(hot, reference);
  return reference;
}

/** What a program's user can tell of its run. */
export function visible({ outcome, output, instructions }: Machine) {
  const ending = outcome.status === 'faulted' ? [outcome.fault.name, outcome.fault.address] : outcome;
  return { ending, output, instructions };
}

/** As `run`, and again with both collectors at work before each instruction. Returns both machines. */
export function runWithCollections(source: Source, options: MachineOptions = {}): Machine[] {
  const program = build(source, options);
  const calm = run(program, options);
  if (options.flat || options.gc === 'off' || calm.instructions > 2000) return [calm];
  const hostile = run(program, { ...options, ...HOSTILE });
  expect(visible(hostile)).toEqual(visible(calm));
  return [calm, hostile];
}

/** A number is data; an object is matched against the register's view. */
export type Registers = Record<string, number | object>;

export function expectHolds(machine: Machine, registers: Registers) {
  const entries = Object.entries(registers);
  expect(Object.fromEntries(entries.map(([name]) => [name, machine.register(name)]))).toMatchObject(
    Object.fromEntries(
      entries.map(([name, value]) => [
        name,
        typeof value === 'number' ? { kind: 'data', value: value | 0 } : value,
      ]),
    ),
  );
}

/** The program must exit and leave these registers, with and without collections. */
export function expectRegisters(source: Source, registers: Registers, options: MachineOptions = {}): Machine {
  const machines = runWithCollections(source, options);
  for (const machine of machines) {
    expect(machine.outcome.status, machine.faultMessage()).toBe('exited');
    expectHolds(machine, registers);
  }
  return machines[0];
}

/** Everything that stays the same when a collector has tried, and failed, to make room. */
function beyondCollectors(machine: Machine) {
  const registers = Array.from({ length: 32 }, (_, number) => machine.register(number));
  return {
    pc: machine.pc,
    registers: registers.map((value) => (value.kind === 'data' ? value : [value.kind, value.index])),
    frames: machine.frames().map(({ base, size, owned }) => [base, size, owned]),
  };
}

function expectPrecise(faulted: Machine, before: Machine) {
  before.run(faulted.instructions);
  const collections = (machine: Machine) => machine.stats().heapCollections + machine.stats().keySweeps;
  expect(faulted.output).toBe(before.output);
  if (collections(faulted) > collections(before))
    return deepStrictEqual(beyondCollectors(faulted), beyondCollectors(before));
  const state = before.snapshot();
  before.restore({ ...faulted.snapshot(), ending: undefined });
  deepStrictEqual(before.snapshot(), state);
}

/** The program must fault at the label `here`, having changed nothing, with and without collections. */
export function expectFault(source: Source, name: string, options: MachineOptions = {}): Machine {
  const program = build(source, options);
  const [machine] = runWithCollections(program, options);
  expect(machine.outcome).toMatchObject({
    status: 'faulted',
    fault: { name, address: addressOf(machine, 'here') },
  });
  expectPrecise(machine, load(program, options));
  return machine;
}

/** Two code objects: @app, with the routine `main`, and @lib, with one public routine. */
export const withLibrary = (main: string, routine = 'li a0, 7\n rtlib') =>
  `@app:\nmain\nprivate\nmain: ${main.replaceAll(';', '\n')}\n@lib:\nseven\nprivate\nseven: ${routine.replaceAll(';', '\n')}\n`;
