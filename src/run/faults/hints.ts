// A rule words its hint from the instruction alone. Here the whole program is known, and so is its past.
import { isMachineCsr } from '../../core/csrs.js';
import { deviceHint } from '../../core/dialects.js';
import { decode } from '../../isa/decode.js';
import { withoutObjects } from '../../isa/instruction-set.js';
import type { Decoded } from '../../isa/instruction.js';
import type { Fault, FaultName } from '../../objects/fault.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../machine.js';
import { toolsWithMemoryAt, tryFlat } from './flat-trial.js';
import { labelHint } from './label-hints.js';
import { returnHint } from './return-hints.js';

/** Faults that a program may meet though it is right for a conventional machine. */
// prettier-ignore
const CONVENTIONS: readonly FaultName[] = [
  'frame-state', 'bad-return', 'type-mismatch', 'code-access', 'misaligned-access', 'bad-jump-target', 'write-protected',
];

const MACHINE_ONLY = /^(mret|alcb|ciop|ccp|rpr|qpir|qdtr|qptr|seal|unsl)$/;
const NULL_PAGE = 4096;

const orFlat = (hint: string | undefined, flags = '--flat'): string =>
  `${hint ? `${hint.replace(/(?<!\?)$/, '.')} Or run` : 'run'} it unchanged, with no checks: ${flags}`;

function hasInstruction(
  { objectHart }: Machine,
  test: (decoded: Decoded, address: number) => boolean,
): boolean {
  return objectHart!.blocks().some(({ start, size }) => {
    for (let address = start; address < start + size;) {
      const decoded = objectHart!.decodeAt(address);
      if (decoded && test(decoded, address)) return true;
      address += decoded?.length ?? 2;
    }
    return false;
  });
}

const needsMachineMode = ({ instruction: { mnemonic }, immediate }: Decoded): boolean =>
  MACHINE_ONLY.test(mnemonic) || (mnemonic.startsWith('csr') && isMachineCsr(immediate & 0xfff));

const usesStack = ({ instruction: { effect, mnemonic }, rs1 }: Decoded): boolean =>
  mnemonic.startsWith('push') || (rs1 === Register.Sp && /load|store|atomic/.test(effect.kind));

/** The hint, with the flags under which there is memory at an address that the program has made up, if any are. */
function withMemoryAt(machine: Machine, address: number, hint: string): string {
  const { dialect, sections, functions } = machine.sourceMap.program;
  const isOwn = sections.some((section) => (address - section.address) >>> 0 < section.size);
  // Only another linker's file has functions, and no dialect can be had for it.
  const tools = dialect || functions || isOwn ? [] : toolsWithMemoryAt(address);
  if (tools.length === 0) return tryFlat(machine) === 'fails' ? hint : orFlat(hint);
  const flatIsa = withoutObjects(machine.hart.isa);
  if (hasInstruction(machine, (_, at) => !decode(machine.hart.wordAt(at)!, flatIsa))) return hint;
  // The flat machine alone may have memory there too, but not the data that the program expects.
  const isVenus =
    hasInstruction(machine, ({ instruction }) => instruction.mnemonic === 'ecall') &&
    !hasInstruction(machine, ({ rd }) => rd === Register.A7);
  const tool = tools.find((name) => (name === 'venus') === isVenus) ?? tools[0];
  return orFlat(hint, `--flat --dialect ${tool}`);
}

/** In user mode, sp has been given something that is no frame pointer. */
function stackPointerHint(machine: Machine, source: number): string {
  const { registers } = machine.hart;
  const isNumber = registers.tag(source) === 0;
  if (hasInstruction(machine, needsMachineMode) && (!isNumber || hasInstruction(machine, usesStack)))
    return 'boot code that sets sp up needs --privilege machine';
  const unneeded = 'the machine provides the stack, so delete the line that sets sp';
  if (isNumber && hasInstruction(machine, usesStack))
    return withMemoryAt(machine, (registers.value(source) - 4) >>> 0, unneeded);
  const hint = hasInstruction(machine, usesStack)
    ? unneeded
    : 'x2 is the stack pointer, and the machine sets it up: keep other values in another register';
  return tryFlat(machine) === 'fails' ? hint : orFlat(hint);
}

function addressHint(
  machine: Machine,
  { name, details: { register, access, hint } }: Fault,
): string | undefined {
  // A null pointer is a bug on any machine, but an offset from x0 is an address.
  if (register === undefined || !access || (name === 'null-dereference' && register !== Register.Zero))
    return hint;
  const address = (machine.hart.registers.value(register) + access.offset) >>> 0;
  const device = deviceHint(machine.hart.dialect, address);
  if (device) return device;
  if (address < NULL_PAGE && register !== Register.Zero)
    return tryFlat(machine) === 'ends' ? orFlat(hint) : hint;
  const remedy = 'there are no absolute addresses: give the data a label, and take a pointer to it with la';
  return withMemoryAt(
    machine,
    address,
    register === Register.Zero || register === Register.Root ? remedy : (hint ?? remedy),
  );
}

/** For an access past the bounds that no label explains. */
function boundsHint(machine: Machine, { details: { access, register, hint } }: Fault): string | undefined {
  if (hint !== undefined || access?.unit !== 'bytes') return hint;
  if (machine.hart.decodeAt(machine.hart.pc)?.instruction.mnemonic === 'ecall') {
    return access.action === 'store'
      ? 'a service may fill all of the length that it is given: make the buffer that large, or give a smaller length'
      : 'the service read past the end: end a string with a zero, as .asciz does, or give a smaller length';
  }
  if (register !== Register.Sp)
    return 'check the first and last index, and that the size is large enough: it counts bytes, not words';
  return machine
    .frames()
    .at(0)
    ?.kind.match(/growable|on-demand/)
    ? 'sp reaches only as many bytes as the routine has lowered it by, from offset 0 up: lower it further'
    : 'the second size of a push counts bytes: raise it';
}

function assemblyHint(machine: Machine, fault: Fault): string | undefined {
  const { name, details } = fault;
  const { registers, pc, machineMode } = machine.hart;
  const decoded = machine.hart.decodeAt(pc);
  const { register } = details;
  const setsSp =
    name === 'frame-state' && decoded?.rd === Register.Sp && register !== undefined && !details.access;
  if (setsSp && !machineMode && kindOf(registers.tag(register)) !== Kind.Frame)
    return stackPointerHint(machine, register);
  if (name === 'not-a-pointer' || name === 'null-dereference') return addressHint(machine, fault);
  const aboutReturn = returnHint(machine, fault);
  const label = name === 'out-of-bounds' ? labelHint(machine, fault) : undefined;
  const aboveSp = name === 'out-of-bounds' && register === Register.Sp;
  const hint =
    aboutReturn ?? label?.text ?? (name === 'out-of-bounds' ? boundsHint(machine, fault) : details.hint);
  const isHabit =
    aboutReturn !== undefined || label?.isHabit === true || aboveSp || CONVENTIONS.includes(name);
  return isHabit && tryFlat(machine) === 'ends' ? orFlat(hint) : hint;
}

/** `wasPointer` says that the operand is data which the program made from a pointer. */
export function hintFor(machine: Machine, fault: Fault, wasPointer: boolean): string | undefined {
  const { hart, objectHart, sourceMap } = machine;
  const { name, details } = fault;
  if (details.refusedBy !== undefined) return details.hint;
  if (name === 'privilege-violation' && hart.startedInMachineMode)
    return 'the program has dropped to user mode with mret: do this before that, or in a trap handler that ecall reaches';
  const source = sourceMap.placeOf(machine.pc);
  const isAssembly = source
    ? !source.library && !/\.[chi]$/i.test(source.file)
    : sourceMap.program.preset !== 'c';
  if (!objectHart || !isAssembly) return details.hint;
  if (!wasPointer) return assemblyHint(machine, fault);
  return tryFlat(machine) === 'ends' ? orFlat(details.hint) : details.hint;
}
