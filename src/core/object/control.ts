// Jumps, calls and returns.
import type { Decoded } from '../../isa/instruction.js';
import { Fault } from '../../objects/fault.js';
import { FrameWord } from '../../objects/frame-layout.js';
import { Kind, RETURN_ADDRESS, baseOf, isReturnAddress, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { HOST_RETURN } from '../hart.js';
import { Exit } from '../signals.js';
import type { LoadedCode } from './code-objects.js';
import { ownsFrameOnDemand, popAndCount, requireOwnFrame } from './frames.js';
import type { ObjectHart } from './hart.js';

function badTarget(reason: string, target: number, register?: number, hint?: string): Fault {
  return new Fault('bad-jump-target', reason, { register, hint, trapValue: target });
}

/** The rule behind `bad-jump-target`: control leaves a code object only by a call to another's public part. */
function checkTarget(
  hart: ObjectHart,
  code: LoadedCode | undefined,
  target: number,
  calls: boolean,
  register?: number,
): void {
  const index = (target - (code?.start ?? 0)) >>> 0;
  if (!code || index > code.size)
    throw badTarget('the target lies outside the code object', target, register);
  hart.checkJumpAlignment(target);
  if (code === hart.currentCode) return;
  const { name, publicSize, machineMode } = code.info;
  if (!calls) throw badTarget(`only a call may enter another code object, here @${name}`, target, register);
  if (index >= publicSize || index % 4 !== 0) {
    const hint = `its public part ends at offset ${publicSize}, with a routine every 4 bytes`;
    throw badTarget(`offset ${index} of @${name} is no public routine`, target, register, hint);
  }
  if (machineMode) hart.requireMachineMode(`a call into @${name}`);
}

function codeBehind(hart: ObjectHart, register: number): LoadedCode | undefined {
  const tag = hart.registers.tag(register);
  if (kindOf(tag) === Kind.Code) return hart.code.at(baseOf(tag));
  const value = hart.registers.value(register);
  const what = tag !== 0 ? 'a pointer to data' : value === 0 ? 'null' : 'data';
  throw badTarget(`the target is ${what}, not a code pointer`, value, register);
}

function transfer(
  hart: ObjectHart,
  code: LoadedCode | undefined,
  target: number,
  link: number,
  register?: number,
): void {
  const { registers, stacks, currentCode } = hart;
  checkTarget(hart, code, target, link === Register.Ra, register);
  if (link === Register.Ra) {
    hart.events.calling?.(target);
    requireOwnFrame(hart, 'make a call');
    hart.memory.set(stacks.top + FrameWord.LastCall, hart.pc);
    stacks.flipRaColour();
    registers.set(link, hart.nextPc, currentCode.start | RETURN_ADDRESS, Number(code !== currentCode));
  } else {
    registers.set(link, hart.nextPc, currentCode.start | Kind.Code, 0);
  }
  hart.nextPc = target;
}

export function jumpDirect(hart: ObjectHart, link: number, offset: number): void {
  const target = (hart.pc + offset) | 0;
  transfer(hart, hart.code.at(target), target, link);
}

export function jumpIndirect(hart: ObjectHart, { rd, rs1, immediate }: Decoded): void {
  if (rd === Register.Zero && rs1 === Register.Ra) return returnToCaller(hart, immediate, false);
  transfer(hart, codeBehind(hart, rs1), (hart.registers.value(rs1) + immediate) & ~1, rd, rs1);
}

export function callLibrary(hart: ObjectHart, { rs1, immediate }: Decoded): void {
  const code = codeBehind(hart, rs1);
  const target = (hart.registers.value(rs1) + immediate) & ~1;
  if (code === hart.currentCode) {
    throw badTarget('jlib must leave the current code object', target, rs1, 'call its own routines with jal');
  }
  transfer(hart, code, target, Register.Ra, rs1);
}

/** The rule behind `bad-return`: a return goes to the instruction after the matching call, once. */
function checkReturnAddress({ registers, machineMode }: ObjectHart, offset: number): void {
  const tag = registers.tag(Register.Ra);
  if (isReturnAddress(tag) && offset === 0) return;
  const details = { register: Register.Ra };
  if (isReturnAddress(tag)) throw new Fault('bad-return', 'a return takes no offset', details);
  if (tag === 0 && registers.value(Register.Ra) === 0) {
    throw new Fault('bad-return', 'ra holds no return address', {
      ...details,
      hint: 'each return clears ra, so a routine that calls must save ra in its frame and restore it',
    });
  }
  throw new Fault('bad-return', 'ra holds something other than a return address', {
    ...details,
    hint: `only a call, or a load from the frame's return slot, puts one there; a copy does not count${
      machineMode ? '. To start a coroutine, jump to it through another register' : ''
    }`,
  });
}

export function returnToCaller(hart: ObjectHart, offset: number, fromLibrary: boolean): void {
  const { registers, stacks } = hart;
  const closesFrame = ownsFrameOnDemand(hart);
  checkReturnAddress(hart, offset);
  if (hart.space.rules.colours === 'on' && stacks.ownsTop && !closesFrame) {
    throw new Fault('frame-state', 'the routine returns while it still has its frame', {
      hint: 'pop the frame, or raise sp by as much as it was lowered, before the return',
    });
  }
  if (fromLibrary && (registers.attribute(Register.Ra) & 1) === 0) {
    throw new Fault(
      'frame-state',
      'rtlib ends a call from another code object, and this call came from within',
      {
        hint: 'use ret',
      },
    );
  }
  const target = registers.value(Register.Ra);
  hart.events.returning?.(target);
  if (target === HOST_RETURN) throw new Exit(registers.value(Register.A0));
  if (closesFrame) popAndCount(hart);
  // Machine-mode code can return onto an empty stack, where there is no frame to own.
  if (stacks.top !== stacks.root) stacks.flipRaColour();
  registers.setData(Register.Ra, 0);
  hart.nextPc = target;
}

export function checkTrapReturn(hart: ObjectHart): void {
  const target = hart.registers.value(Register.Mepc);
  if (codeBehind(hart, Register.Mepc) !== hart.code.at(target) || !hart.code.at(target)) {
    throw badTarget('mepc points outside its code object', target, Register.Mepc);
  }
}

/** The rule behind `code-check`. */
export function checkRootIsCurrentCode({ registers, currentCode }: ObjectHart): void {
  const { Root } = Register;
  if (registers.tag(Root) === (currentCode.start | Kind.Code) && registers.value(Root) === currentCode.start)
    return;
  throw new Fault(
    'code-check',
    `x3 is not the pointer to the current code object, @${currentCode.info.name}`,
    {
      register: Root,
      hint: 'cpfc puts it there, and a gate frame (pushg) keeps it across a call',
    },
  );
}
