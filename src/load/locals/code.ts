// A function's instructions, as the two analyses of its pointers read them.
import type { Decoded } from '../../isa/instruction.js';
import type { Range } from '../../objects/memory.js';
import { Register } from '../../objects/registers.js';

export interface Line extends Pick<Decoded, 'instruction' | 'rd' | 'rs1' | 'rs2' | 'rs3' | 'immediate'> {
  readonly address: number;
  readonly name: string;
  /** A branch or a jump of the function leads here. */
  readonly isTarget: boolean;
  readonly flow: 'next' | 'call' | 'other';
  /** Of a direct call. */
  readonly callee?: number;
}

export const isArgument = (register: number): boolean => register >= Register.A0 && register <= Register.A7;
export const isSaved = (register: number): boolean =>
  register === 8 || register === 9 || (register >= 18 && register <= 27);

export function linesOf(
  { start, end }: Range,
  decodeAt: (address: number) => Decoded | undefined,
): Line[] | undefined {
  const lines: (Omit<Line, 'isTarget'> & { isTarget: boolean })[] = [];
  const targets = new Set<number>();
  for (let address = start; address < end;) {
    const decoded = decodeAt(address);
    if (!decoded) return undefined;
    const { instruction, rd, rs1, rs2, rs3, immediate } = decoded;
    const name = instruction.mnemonic;
    const jumps = name === 'jal' || name === 'jalr' || instruction.effect.kind === 'branch';
    const flow = !jumps ? 'next' : rd === Register.Ra ? 'call' : 'other';
    const upper = lines.at(-1);
    const isFar = name === 'jalr' && upper?.name === 'auipc' && upper.rd === rs1;
    const target = isFar
      ? upper.address + upper.immediate + immediate
      : jumps && name !== 'jalr'
        ? address + immediate
        : undefined;
    if (flow === 'other' && target !== undefined) targets.add(target);
    const callee = flow === 'call' ? target : undefined;
    lines.push({ instruction, rd, rs1, rs2, rs3, immediate, address, name, flow, callee, isTarget: false });
    address += decoded.length;
  }
  for (const line of lines) line.isTarget = targets.has(line.address);
  return lines;
}

/** The register that an instruction adds a constant to, and the constant. A compressed move adds to x0. */
export function constantAdded({
  name,
  rs1,
  rs2,
  immediate,
}: Line): [register: number, amount: number] | undefined {
  if (name === 'addi') return [rs1, immediate];
  return name === 'add' && (rs1 === 0 || rs2 === 0) ? [rs1 | rs2, 0] : undefined;
}
