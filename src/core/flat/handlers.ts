// What each instruction does on the flat machine.
import type { Decoded, Operation } from '../../isa/instruction.js';
import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import type { Handler } from '../code-block.js';
import { floatHandler } from '../float/handlers.js';
import { NAN_BOX } from '../float/registers.js';
import { usingFloats } from '../float/status.js';
import { SYSTEM_HANDLERS } from '../system.js';
import { vectorHandler } from '../vector/attach.js';
import type { FlatHart } from './hart.js';

function jump(hart: FlatHart, link: number, target: number): void {
  hart.checkJumpAlignment(target);
  if (link === Register.Ra) hart.events.calling?.(target);
  hart.registers.setData(link, hart.nextPc);
  hart.nextPc = target;
}

function checkAtomicAccess(hart: FlatHart, register: number, action: 'load' | 'store'): void {
  const address = hart.registers.value(register);
  if (address & 3) {
    throw new Fault('misaligned-access', 'an atomic access must start at a multiple of 4', {
      register,
      access: { action, unit: 'bytes', offset: 0, width: 4 },
    });
  }
  hart.flat.check(address, 4, action, register);
}

function loadFloat(hart: FlatHart, { fd, rs1, immediate }: Decoded, width: number): void {
  hart.flat.check((hart.registers.value(rs1) + immediate) | 0, width, 'load', rs1, immediate);
  const low = hart.load(rs1, immediate, 4, true);
  hart.floats.setBits(fd, low, width === 8 ? hart.load(rs1, immediate + 4, 4, true) : NAN_BOX);
}

function storeFloat(hart: FlatHart, { fs2, rs1, immediate }: Decoded, width: number): void {
  const words = width === 8 ? [hart.floats.low(fs2), hart.floats.high(fs2)] : [hart.floats.low(fs2)];
  hart.storeWords(rs1, immediate, words);
}

/** The low bit tells a reservation of address 0 from none. */
export const RESERVED = 1;
const reservationOf = (address: number): number => address | RESERVED;

const HANDLERS: Partial<Record<Operation, Handler<FlatHart>>> = {
  ...SYSTEM_HANDLERS,
  lui: (hart, { rd, immediate }) => hart.registers.setData(rd, immediate),
  auipc: (hart, { rd, immediate }) => hart.registers.setData(rd, (hart.pc + immediate) | 0),
  jal: (hart, { rd, immediate }) => jump(hart, rd, (hart.pc + immediate) | 0),
  jalr(hart, { rd, rs1, immediate }) {
    const target = (hart.registers.value(rs1) + immediate) & ~1;
    if (rd === Register.Zero && rs1 === Register.Ra) hart.events.returning?.(target);
    jump(hart, rd, target);
  },
  'lr.w'(hart, { rd, rs1 }) {
    const { registers } = hart;
    checkAtomicAccess(hart, rs1, 'load');
    const value = hart.load(rs1, 0, 4, true);
    registers.setData(Register.Reservation, reservationOf(registers.value(rs1)));
    registers.setData(rd, value);
  },
  'sc.w'(hart, { rd, rs1, rs2 }) {
    const { registers } = hart;
    checkAtomicAccess(hart, rs1, 'store');
    const reserved = registers.value(Register.Reservation) === reservationOf(registers.value(rs1));
    if (reserved) hart.store(rs1, 0, 4, registers.value(rs2));
    registers.setData(Register.Reservation, 0);
    registers.setData(rd, Number(!reserved));
  },
};

export function flatHandlerFor({ instruction: { effect }, word }: Decoded): Handler<FlatHart> {
  switch (effect.kind) {
    case 'arithmetic':
      return ({ registers }, { rd, rs1, rs2, rs3, immediate }) => {
        const right = effect.second === 'rs2' ? registers.value(rs2) : immediate;
        registers.setData(rd, effect.compute(registers.value(rs1), right, registers.value(rs3)));
      };
    case 'branch':
      return (hart, { rs1, rs2, immediate }) => {
        if (effect.taken(hart.registers.value(rs1), hart.registers.value(rs2)))
          jump(hart, 0, (hart.pc + immediate) | 0);
      };
    case 'load':
      return (hart, { rd, rs1, rs2, immediate }) => {
        const offset = effect.indexed ? hart.registers.value(rs2) : immediate;
        hart.registers.setData(rd, hart.load(rs1, offset, effect.width, effect.signed));
      };
    case 'store':
      return effect.indexed
        ? (hart, { rs1, rs2, rs3 }) =>
            hart.store(rs1, hart.registers.value(rs2), effect.width, hart.registers.value(rs3))
        : (hart, { rs1, rs2, immediate }) =>
            hart.store(rs1, immediate, effect.width, hart.registers.value(rs2));
    case 'atomic':
      return (hart, { rd, rs1, rs2 }) => {
        checkAtomicAccess(hart, rs1, 'store');
        const old = hart.load(rs1, 0, 4, true);
        hart.store(rs1, 0, 4, effect.combine(old, hart.registers.value(rs2)));
        hart.registers.setData(rd, old);
      };
    case 'float':
      return floatHandler(effect);
    case 'float-load':
      return usingFloats((hart, decoded) => loadFloat(hart, decoded, effect.width));
    case 'float-store':
      return usingFloats((hart, decoded) => storeFloat(hart, decoded, effect.width));
    case 'vector':
      return vectorHandler(effect, word);
    case 'special':
      return (
        HANDLERS[effect.operation] ??
        ((hart) => {
          throw hart.illegalInstruction('the flat machine has no objects');
        })
      );
  }
}
