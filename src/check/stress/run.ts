// One program on one machine, with all that the judge compares.
import type { Program } from '../../load/program.js';
import type { Fault, FaultName } from '../../objects/fault.js';
import { State } from '../../objects/memory.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { ROOT_REGISTERS } from '../../objects/registers.js';
import { createMachine, type Machine, type MachineOptions } from '../../run/machine.js';
import { counted, hex } from '../../text/numbers.js';
import type { Trap } from '../oracle/world.js';

export interface RunOptions {
  /** The run goes on after an instruction that faults with no handler. */
  readonly skipsFaults?: boolean;
  readonly takesPrints?: boolean;
}

export const isOverflow = (name?: FaultName): boolean =>
  name === 'heap-overflow' || name === 'stack-overflow';

const stir = (print: number, word: number): number => Math.imul(print ^ word, 0x01000193) ^ (print >>> 15);

/** A hash of the registers and of all memory in use. */
function printOf({ hart }: Machine): number {
  const { registers, memory } = hart;
  let print = hart.pc;
  for (let register = 1; register < ROOT_REGISTERS; register++) {
    const tag = registers.tag(register);
    print = stir(stir(stir(print, registers.value(register)), tag), tag && registers.attribute(register));
    if (kindOf(tag) === Kind.Frame) print = stir(print, registers.local(register));
  }
  for (const { start, end } of hart.usedRanges())
    for (let at = Math.max(start, State.Colours); at < end; at += 4) print = stir(print, memory.get(at));
  return print;
}

export class Run {
  readonly machine: Machine;
  readonly output: number[] = [];
  /** The faults that the run went on from. */
  readonly traps: Trap[] = [];
  /** The state at each of them, so that a wrong value is seen before it is overwritten. */
  readonly prints: number[] = [];

  constructor(
    program: Program,
    settings: MachineOptions,
    private readonly options: RunOptions = {},
  ) {
    const onOutput = (bytes: Uint8Array): void => bytes.forEach((byte) => this.output.push(byte));
    this.machine = createMachine(program, { ...settings, onOutput });
    const faulted = (fault: Fault, handled: boolean): void => {
      // The oracle cannot follow a handler that an overflow started, so the run ends here.
      if (handled && isOverflow(fault.name)) throw fault;
      if (handled) this.note(fault);
    };
    this.machine.processor.observe({ faulted });
  }

  get fault(): Fault | undefined {
    const { ending } = this.machine.processor;
    return ending?.status === 'faulted' ? ending.fault : undefined;
  }

  get overflow(): FaultName | undefined {
    return isOverflow(this.fault?.name) ? this.fault?.name : undefined;
  }

  get verifierFailure(): string | undefined {
    return this.fault?.reason.startsWith('heap verification failed') ? this.fault.reason : undefined;
  }

  get ending(): string {
    const { processor, instructions, pc } = this.machine;
    const count = `after ${counted(instructions, 'instruction')}`;
    if (processor.ending?.status === 'exited') return `exits with ${processor.ending.exitCode} ${count}`;
    return `${this.fault ? `faults with ${this.fault.name}` : 'is still running'} at ${hex(pc)} ${count}`;
  }

  /** Runs until the instruction count reaches `end`. With `byHandlers` it takes no shortcut. */
  advance(end: number, { pastOverflows = false, byHandlers = false } = {}): void {
    const { processor, hart } = this.machine;
    for (;;) {
      while (byHandlers && hart.instructions < end && !processor.ending) processor.step();
      processor.run(end);
      const { fault } = this;
      if (!fault || !this.options.skipsFaults || this.verifierFailure) return;
      const length = hart.decodeAt(hart.pc)?.length;
      if (!length || (this.overflow && !pastOverflows)) return;
      this.note(fault);
      processor.ending = undefined;
      hart.pc += length;
      hart.instructions++;
    }
  }

  private note({ name }: Fault): void {
    this.traps.push({ instruction: this.machine.instructions, fault: name });
    if (this.options.takesPrints) this.prints.push(printOf(this.machine));
  }
}
