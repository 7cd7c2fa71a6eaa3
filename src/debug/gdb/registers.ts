// The registers that GDB is told of, in the order of their numbers.
import { POINTER_CSRS, dataCsr, isReadOnlyCsr } from '../../core/csrs.js';
import { NAN_BOX } from '../../core/float/registers.js';
import type { Edit } from '../../core/schedule.js';
import { csrNumber } from '../../isa/csr-names.js';
import { floatRegisterName, registerName } from '../../isa/registers.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../../run/machine.js';
import { refuse } from '../../text/input-error.js';
import type { Addresses } from './addresses.js';

export interface GdbRegister {
  readonly name: string;
  readonly feature: 'cpu' | 'fpu' | 'vector' | 'csr';
  readonly type: string;
  readonly words: number;
  /** The lowest word first. */
  read(addresses: Addresses): number[];
  /** Refuses a value that the register cannot take. */
  planWrite(words: readonly number[], addresses: Addresses): Edit;
}

const TRAP_CSRS = ['mstatus', 'mtvec', 'mscratch', 'mepc', 'mcause', 'mtval'];
const FLOAT_CSRS = ['fflags', 'frm', 'fcsr'];
const VECTOR_CSRS = ['vstart', 'vcsr', 'vl', 'vtype', 'vlenb'];
const POINTER_TYPES: Readonly<Record<number, string | undefined>> = {
  [Register.Ra]: 'code_ptr',
  [Register.Sp]: 'data_ptr',
  [Register.Root]: 'data_ptr',
  [Register.Fp]: 'data_ptr',
};

function taggedRegister({ hart, inspector }: Machine, register: number, name: string): GdbRegister {
  return {
    name,
    feature: register < 32 ? 'cpu' : 'csr',
    type: POINTER_TYPES[register] ?? 'int',
    words: 1,
    read: (addresses) => [
      inspector ? addresses.shown(inspector.register(register)) : hart.registers.value(register),
    ],
    planWrite([value]) {
      if (inspector && register === Register.Sp) refuse('sp moves only with its frame');
      if (inspector && (register === Register.Mtvec || register === Register.Mepc))
        refuse(`${name} takes a code pointer, and GDB has only numbers`);
      return ({ registers }) => registers.setData(register, value);
    },
  };
}

function programCounter(machine: Machine): GdbRegister {
  return {
    name: 'pc',
    feature: 'cpu',
    type: 'code_ptr',
    words: 1,
    read: (addresses) => [addresses.shownCode(machine.pc)],
    planWrite([value], addresses) {
      const target = addresses.realCode(value >>> 0) | 0;
      const { objectHart, hart } = machine;
      // That far a program may jump too.
      if (objectHart && !objectHart.code.at(hart.pc)?.contains(target))
        refuse('the pc can only move within its code object');
      if (target & hart.misalignedBits) refuse('no instruction starts there');
      return (edited) => void (edited.pc = target);
    },
  };
}

function csr(machine: Machine, name: string, feature: GdbRegister['feature']): GdbRegister {
  const number = csrNumber(name)!;
  const tagged = POINTER_CSRS.get(number);
  if (tagged !== undefined) return taggedRegister(machine, tagged, name);
  return {
    name,
    feature,
    type: 'int',
    words: 1,
    read: () => [dataCsr(machine.hart, number)!.read(machine.hart)],
    planWrite([value]) {
      if (isReadOnlyCsr(number)) refuse(`${name} is read-only`);
      return (hart) => dataCsr(hart, number)!.write?.(hart, value);
    },
  };
}

function floatRegister({ hart }: Machine, register: number): GdbRegister {
  const words = hart.isa.has('d') ? 2 : 1;
  return {
    name: floatRegisterName(register),
    feature: 'fpu',
    type: words === 2 ? 'ieee_double' : 'ieee_single',
    words,
    read: () => [hart.floats.low(register), hart.floats.high(register)].slice(0, words),
    planWrite:
      ([low, high = NAN_BOX]) =>
      ({ floats }) =>
        floats.setBits(register, low, high),
  };
}

function vectorRegister({ hart }: Machine, register: number): GdbRegister {
  const words = hart.vector!.vlen / 32;
  return {
    name: `v${register}`,
    feature: 'vector',
    type: 'elements',
    words,
    read: () => [...hart.vector!.words.subarray(register * words, (register + 1) * words)],
    planWrite:
      (values) =>
      ({ vector }) =>
        vector!.words.set(values, register * words),
  };
}

export function gdbRegisters(machine: Machine): GdbRegister[] {
  const { isa, vector, startedInMachineMode } = machine.hart;
  const numbers = Array.from({ length: 32 }, (_, register) => register);
  return [
    ...numbers.map((register) => taggedRegister(machine, register, registerName(register))),
    programCounter(machine),
    ...(isa.has('f')
      ? [
          ...numbers.map((register) => floatRegister(machine, register)),
          ...FLOAT_CSRS.map((name) => csr(machine, name, 'fpu')),
        ]
      : []),
    ...(vector
      ? [
          ...numbers.map((register) => vectorRegister(machine, register)),
          ...VECTOR_CSRS.map((name) => csr(machine, name, 'csr')),
        ]
      : []),
    ...(startedInMachineMode ? TRAP_CSRS.map((name) => csr(machine, name, 'csr')) : []),
  ];
}

/** A vector register as bytes, halves and words. */
function elementTypes(words: number): string[] {
  const widths = Object.entries({ b: 8, h: 16, w: 32 });
  return [
    ...widths.map(
      ([name, bits]) => `<vector id="${name}" type="int${bits}" count="${(32 * words) / bits}"/>`,
    ),
    `<union id="elements">${widths.map(([name]) => `<field name="${name}" type="${name}"/>`).join('')}</union>`,
  ];
}

/** With no operating system named, GDB would assume Linux, and step by breakpoints of its own. */
export function targetDescription(registers: readonly GdbRegister[]): string {
  const features = [...new Set(registers.map(({ feature }) => feature))].flatMap((feature) => [
    `<feature name="org.gnu.gdb.riscv.${feature}">`,
    ...(feature === 'vector' ? elementTypes(registers.find(({ name }) => name === 'v0')!.words) : []),
    ...registers
      .filter((register) => register.feature === feature)
      .map(({ name, words, type }) => `<reg name="${name}" bitsize="${32 * words}" type="${type}"/>`),
    '</feature>',
  ]);
  return [
    '<?xml version="1.0"?>',
    '<target version="1.0">',
    '<architecture>riscv:rv32</architecture>',
    '<osabi>none</osabi>',
    ...features,
    '</target>',
  ].join('\n');
}
