import { decode } from '../../isa/decode.js';
import { instructionSet } from '../../isa/instruction-set.js';
import type { Decoded } from '../../isa/instruction.js';
import type { Program, Reference, Section } from '../../load/program.js';
import type { FaultName } from '../../objects/fault.js';
import type { Rules } from '../../objects/rules.js';
import { FloatUnit } from './float.js';
// prettier-ignore
import {
  ZERO, data, fault, newFrame, newPointer, newThing, pointerTo, type Call, type Code, type Frame, type Known,
  type Pointer, type Stack, type Thing, type Value,
} from './values.js';

export const RA = 1;
export const SP = 2;
export const ROOT = 3;
export const FP = 8;
export const A0 = 10;
export const A1 = 11;
export const A2 = 12;
export const A7 = 17;

/** Where the entry routine returns to. No jump reaches it. */
export const HOST: Code = {
  kind: 'code',
  name: 'host',
  address: 0,
  size: -1,
  publicSize: 0,
  machineMode: false,
};

export interface Trap {
  readonly instruction: number;
  readonly fault: FaultName;
}

/** All the state of a program, as docs/memory-model.md tells it. */
export class World {
  readonly codes: readonly Code[];
  readonly statics: readonly Thing[];
  readonly stacks: Stack[] = [];
  stack = this.newStack();
  /** The running instruction, and the one after it. Both are indexes into a code object. */
  pc: { readonly code: Code; readonly index: number };
  next: World['pc'];
  instructions = 0;
  /** Of those, how many trapped. */
  unretired = 0;
  wasMachineMode = false;
  interrupts = { enabled: false, wereEnabled: false };
  readonly csrs: Record<'mtvec' | 'mepc' | 'mscratch' | 'mtval', Value> = {
    mtvec: ZERO,
    mepc: ZERO,
    mscratch: ZERO,
    mtval: ZERO,
  };
  /** For the next variable whose size is known only as the program runs. */
  notedSize: Known = 0;
  reservation?: Pointer;
  readonly floats = new FloatUnit();
  readonly output: number[] = [];
  /** What is left to read. */
  input: number[] = [];
  /** The faults that the program went on from. */
  readonly traps: Trap[] = [];
  /** The calls that have not returned. Machine mode may switch contexts, so a program with it keeps none. */
  openCalls?: Call[];

  private readonly registers = new Array<Value>(32).fill(ZERO);
  /** By the distance from the first code object. */
  private readonly decoded: (Decoded | undefined)[];
  private readonly isa = instructionSet();

  constructor(
    readonly program: Program,
    public machineMode: boolean,
    /** It models each choice that keeps the promises, and takes any other for the sheet's. */
    readonly rules: Rules,
  ) {
    this.codes = program.codeObjects.map((code) => ({ kind: 'code', ...code }));
    const last = this.codes[this.codes.length - 1];
    this.decoded = new Array<Decoded | undefined>(last.address + last.size - this.codes[0].address);
    this.statics = program.staticObjects.map(({ constant, size }) =>
      newThing('ordinary', constant ? 'constant' : 'variable', size),
    );
    program.staticObjects.forEach(({ address, size }, number) => {
      for (let offset = 0; offset < size; offset += 4) {
        const bits = this.linkedBytes(address + offset, Math.min(4, size - offset));
        this.statics[number].data.set(offset >> 2, this.symbolAt(address + offset, bits) ?? data(bits));
      }
    });
    const code = this.codeAt(program.entry) ?? HOST;
    this.pc = this.next = { code, index: program.entry - code.address };
    const call = { fromAnotherObject: false };
    this.registers[RA] = newPointer(HOST, 0, false, undefined, call);
    if (!machineMode) this.openCalls = [call];
  }

  get top(): Frame {
    return this.stack.top;
  }

  /** Where the running instruction was linked. */
  get address(): number {
    return this.pc.code.address + this.pc.index;
  }

  /** What the running function's debugging information says of its stack parameters. */
  get parameterBytes(): number | undefined {
    const { address } = this;
    return this.program.functions?.find(
      (each) => address >= each.address && address < each.address + each.size,
    )?.stackParameterBytes;
  }

  get(register: number): Value {
    return register === SP ? pointerTo(this.top, this.top.low) : this.registers[register];
  }

  /** For every register but sp, which follows the top frame. */
  put(register: number, value: Value): void {
    if (register !== 0) this.registers[register] = value;
  }

  newStack(): Stack {
    const stack = { top: newFrame('bottom', 0, 0), owned: false, parked: false };
    this.stacks.push(stack);
    return stack;
  }

  requireMachineMode(): void {
    if (!this.machineMode) fault('privilege-violation');
  }

  /** The code object that the linker put at an address. Its end counts as its own. */
  codeAt(address: number): Code | undefined {
    return this.codes.find((code) => address >= code.address && address <= code.address + code.size);
  }

  decodeAt(code: Code, index: number): Decoded | undefined {
    if (index < 0 || index >= code.size) return undefined;
    const address = code.address + index;
    return (this.decoded[address - this.codes[0].address] ??= decode(
      this.linkedBytes(address, Math.min(4, code.size - index)),
      this.isa,
    ));
  }

  /** What a place that names a symbol yields, given the number that the linker computed for it. */
  symbolAt(site: number, linked: number): Value | undefined {
    const reference = this.program.references?.find((each) => each.site === site);
    return reference && this.resolve(reference, linked);
  }

  private resolve({ space, target }: Reference, linked: number): Value {
    if (space === 'absolute') return data(linked | 0);
    if (space === 'code') return pointerTo(this.codes[target], (linked - this.codes[target].address) | 0);
    return pointerTo(this.statics[target], (linked - this.program.staticObjects[target].address) | 0);
  }

  private linkedBytes(address: number, count: number): number {
    let section: Section | undefined;
    for (const each of this.program.sections) if (each.address <= address) section = each;
    let bits = 0;
    for (let byte = 0; section && byte < count; byte++)
      bits |= (section.bytes[address - section.address + byte] ?? 0) << (8 * byte);
    return bits;
  }
}
