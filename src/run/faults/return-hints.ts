// Hints for code that calls and returns as it would on a conventional machine.
import { ownsFrameOnDemand } from '../../core/object/frames.js';
import type { Decoded } from '../../isa/instruction.js';
import { registerName } from '../../isa/registers.js';
import type { Fault } from '../../objects/fault.js';
import { Kind, isReturnAddress, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { hex } from '../../text/numbers.js';
import type { Machine } from '../machine.js';
import { runTo } from './history.js';

const LOOK_BACK = 100_000;

/** Any one step of this alone would only lead to the next fault. */
const KEEP_RA_IN_FRAME =
  "start the routine with 'addi sp, sp, -16' and 'sw ra, 12(sp)', and end it with 'lw ra, 12(sp)', 'addi sp, sp, 16' and 'ret'";
const KEEP_RA_IN_OWN_FRAME =
  "save ra in a free word of the frame with 'sw ra, n(sp)', and load it with 'lw ra, n(sp)' before the pop";

const operationOf = (decoded: Decoded | undefined): string | undefined =>
  decoded?.instruction.effect.kind === 'special' ? decoded.instruction.effect.operation : undefined;

const isCall = (decoded: Decoded | undefined): boolean =>
  decoded?.rd === Register.Ra && (operationOf(decoded) === 'jal' || operationOf(decoded) === 'jalr');

const isReturn = (decoded: Decoded | undefined): boolean =>
  operationOf(decoded) === 'jalr' && decoded?.rd === Register.Zero && decoded.rs1 === Register.Ra;

/** The first jump that went back to a caller without being a return. From there on the machine's calls are not the program's. */
function findFalseReturn(machine: Machine): number | undefined {
  if (!machine.canReplay) return undefined;
  const replica = machine.replica(false);
  const { hart, processor } = replica;
  runTo(replica, machine.instructions - LOOK_BACK);
  const returns: number[] = [];
  while (hart.instructions < machine.instructions) {
    const { pc } = hart;
    const decoded = hart.blockAt(pc).preparedAt(pc)?.decoded ?? hart.decodeAt(pc);
    if (!decoded || processor.step().status !== 'paused') break;
    if (isReturn(decoded)) returns.pop();
    else if (operationOf(decoded) === 'jalr' && hart.pc === returns.at(-1)) return pc;
    else if (isCall(decoded)) returns.push(pc + decoded.length);
  }
  return undefined;
}

function falseReturnHint(machine: Machine, address: number): string {
  const { rd, rs1 } = machine.hart.decodeAt(address)!;
  const { file, line } = machine.place(address);
  const where =
    address === machine.pc
      ? 'this jump'
      : `the jump at ${file === undefined ? hex(address) : `${file}:${line}`}`;
  if (rs1 !== Register.Ra)
    return `${where} goes through ${registerName(rs1)}, so it is no return: only ra returns, and only a frame keeps ra across a call. So ${KEEP_RA_IN_FRAME}`;
  const link =
    rd === Register.Ra
      ? "writes ra, so it is a call: 'jalr ra' means 'jalr ra, 0(ra)'"
      : `writes ${registerName(rd)}, so it is no return`;
  return `${where} ${link}. To return, write 'ret'`;
}

export function returnHint(machine: Machine, { name, details }: Fault): string | undefined {
  const hart = machine.objectHart!;
  const { registers, stacks, pc } = hart;
  const decoded = hart.decodeAt(pc);
  if (!decoded || hart.machineMode) return undefined;
  const raReturns = isReturnAddress(registers.tag(Register.Ra));
  if (operationOf(decoded) === 'jalr' && decoded.rs1 === Register.Ra && raReturns && !isReturn(decoded))
    return falseReturnHint(machine, pc);

  const leavesFrame = name === 'out-of-bounds' && details.register === Register.Sp;
  const isAboutCalls = ['frame-state', 'frame-slot', 'bad-return'].includes(name) || leavesFrame;
  const falseReturn = isAboutCalls ? findFalseReturn(machine) : undefined;
  if (falseReturn !== undefined) return falseReturnHint(machine, falseReturn);

  const hasFrame = stacks.ownsTop && !ownsFrameOnDemand(hart);
  const remedy = hasFrame ? KEEP_RA_IN_OWN_FRAME : KEEP_RA_IN_FRAME;
  if (name === 'frame-state' && isCall(decoded))
    return `${remedy}; a copy of ra in a register or a variable will not return. If this is only a jump, write 'j'`;
  if (
    name === 'frame-slot' &&
    decoded.instruction.effect.kind === 'store' &&
    decoded.rs2 === Register.Ra &&
    raReturns &&
    decoded.rs1 !== Register.Sp
  )
    return `only a frame can keep ra, so ${remedy}`;
  if (name !== 'bad-return' || raReturns) return undefined;
  if (kindOf(registers.tag(Register.Ra)) === Kind.Code)
    return `a copy of a return address does not count, nor does a label: only a frame keeps ra across a call. So ${KEEP_RA_IN_FRAME}`;
  return `a routine that calls, or uses ra, must keep ra in its frame: ${KEEP_RA_IN_FRAME}`;
}
