// One program on one machine, with all that the judge compares.
import type { Stream } from '../../core/console.js';
import type { Device } from '../../core/devices.js';
import { MemoryVolume } from '../../core/files/memory-volume.js';
import type { Mount } from '../../core/files/tree.js';
import { bytesOfPath, parentOf } from '../../core/files/volume.js';
import type { Stop } from '../../core/processor.js';
import type { Program } from '../../load/program.js';
import type { Fault, FaultName } from '../../objects/fault.js';
import { State } from '../../objects/memory.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { ROOT_REGISTERS, Register } from '../../objects/registers.js';
import { createMachine, type Machine, type MachineOptions } from '../../run/machine.js';
import type { Surroundings } from '../../run/outside.js';
import { counted, hex } from '../../text/numbers.js';
import { GIVEN, type GivenFolder } from '../oracle/files/disk.js';
import { DEVICE, deviceAnswer, type Scenery, type Trap } from '../oracle/world.js';

export interface RunOptions {
  /** The run goes on after an instruction that faults with no handler. */
  readonly skipsFaults?: boolean;
  readonly takesPrints?: boolean;
  readonly scenery?: Scenery;
  /** The input comes a few bytes at a time, whenever the program waits. */
  readonly trickles?: boolean;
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
    // Nothing reads the variable of a reservation.
    if (kindOf(tag) === Kind.Frame && register !== Register.Reservation)
      print = stir(print, registers.local(register));
  }
  for (const { start, end } of hart.usedRanges())
    for (let at = Math.max(start, State.Colours); at < end; at += 4) print = stir(print, memory.get(at));
  return print;
}

function givenFolder({ readOnly, hasAlias }: GivenFolder): Mount {
  const volume = new MemoryVolume();
  for (const path of [parentOf(GIVEN.path), GIVEN.path]) volume.makeFolder(path, 0o755);
  const file = volume.open(`${GIVEN.path}/${GIVEN.file}`, 0, 0o644);
  file.write(0, bytesOfPath(GIVEN.content));
  file.close();
  volume.capacity = volume.used + GIVEN.capacity;
  return { path: GIVEN.path, volume, readOnly, alias: hasAlias ? GIVEN.alias : undefined };
}

function surroundingsFor(
  { commandLine, environment, inputKind = 'pipe', folder, hasDevice }: Scenery,
  effects: string[],
): Surroundings {
  const device: Device = {
    load: (offset, width) => deviceAnswer(effects.push(`loads ${offset} ${width}`) - 1),
    store: (offset, width, value) => void effects.push(`stores ${offset} ${width} ${value}`),
  };
  return {
    ...{ commandLine, environment, inputKind },
    folders: folder && [givenFolder(folder)],
    devices: hasDevice ? { [DEVICE]: device } : undefined,
    onMissingFile: (path, opening) => effects.push(`misses ${path} ${opening}`),
  };
}

export class Run {
  readonly machine: Machine;
  readonly output: number[] = [];
  /** As the oracle's. */
  readonly effects: string[] = [];
  /** The instruction counts at which a breakpoint has stopped it. */
  readonly stops: number[] = [];
  onSkip?: (address: number) => void;
  private unsent: string;
  /** The faults that the run went on from. */
  readonly traps: Trap[] = [];
  /** The state at each of them, so that a wrong value is seen before it is overwritten. */
  readonly prints: number[] = [];

  constructor(
    program: Program,
    settings: MachineOptions,
    private readonly options: RunOptions = {},
  ) {
    const onOutput = (bytes: Uint8Array, stream: Stream): void => {
      for (const byte of bytes) this.output.push(byte);
      if (stream === 'stderr') this.effects.push(`complains ${bytes.length}`);
    };
    const surroundings = surroundingsFor(options.scenery ?? {}, this.effects);
    const trickle = options.trickles && { input: undefined, interactive: true };
    this.unsent = String(settings.input ?? '');
    this.machine = createMachine(program, { ...settings, ...surroundings, ...trickle, onOutput });
    this.machine.hart.console.input.pauses.push(...(options.scenery?.pauses ?? []));
    const faulted = (fault: Fault, handled: boolean): void => {
      // The oracle cannot follow a handler that an overflow started, so the run ends here.
      if (handled && isOverflow(fault.name)) throw fault;
      if (handled) this.note(fault);
    };
    this.machine.processor.observe({ faulted });
  }

  /** An instruction gets its shortcut once it has been tried. This gives each one its own from the start. */
  prepareAll(): void {
    const { hart, interpreter } = this.machine.processor;
    for (const block of hart.blocks()) {
      for (let address = block.start; block.contains(address);) {
        const decoded = hart.decodeAt(address);
        if (decoded && block.contains(address + decoded.length - 1))
          interpreter.prepare(block, address, decoded);
        address += decoded?.length ?? 2;
      }
    }
  }

  get fault(): Fault | undefined {
    const { ending } = this.machine.processor;
    return ending?.status === 'faulted' ? ending.fault : undefined;
  }

  get overflow(): FaultName | undefined {
    // The oracle knows when the flat machine's heap is full.
    return isOverflow(this.fault?.name) && this.machine.objectHart ? this.fault?.name : undefined;
  }

  get verifierFailure(): string | undefined {
    return this.fault?.reason.startsWith('heap verification failed') ? this.fault.reason : undefined;
  }

  /** All that two runs of one program must agree on. */
  get result(): object {
    return { output: [...this.output], effects: [...this.effects], ...this.machine.snapshot() };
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
      while (byHandlers && hart.instructions < end && !processor.ending) this.serve(processor.step());
      if (this.serve(processor.run(end))) continue;
      const { fault } = this;
      if (!fault || !this.options.skipsFaults || this.verifierFailure) return;
      const length = hart.decodeAt(hart.pc)?.length;
      if (!length || (this.overflow && !pastOverflows)) return;
      this.note(fault);
      this.onSkip?.(hart.pc);
      processor.ending = undefined;
      hart.pc += length;
      hart.instructions++;
    }
  }

  /** Returns whether the run only stopped for the host. */
  private serve({ status }: Stop): boolean {
    if (status === 'breakpoint') this.stops.push(this.machine.instructions);
    if (status !== 'waiting') return status === 'breakpoint';
    const count = 1 + (this.unsent.length % 7);
    if (this.unsent) this.machine.provideInput(this.unsent.slice(0, count));
    else this.machine.endInput();
    this.unsent = this.unsent.slice(count);
    return true;
  }

  private note({ name }: Fault): void {
    this.traps.push({ instruction: this.machine.instructions, fault: name });
    if (this.options.takesPrints) this.prints.push(printOf(this.machine));
  }
}
