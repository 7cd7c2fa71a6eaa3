// In unoptimised code, the locals that have no fixed place in the frame: variable-length arrays, memory from alloca,
// large parameters, and variables that are aligned to more than the stack is.
import type { Site } from '../../objects/locals.js';
import { Register } from '../../objects/registers.js';
import { alignUp } from '../../text/numbers.js';
import { constantAdded, isArgument, type Line } from './code.js';
import type { DeclaredBody, DeclaredLocal } from './function-index.js';
import type { Prologue } from './origins.js';

const { Sp, Fp } = Register;

/** What GCC knows of the alignment of sp when it makes room below it. For more it asks for extra bytes. */
const KNOWN_ALIGNMENT = 8;

/** More than the stack's own. */
const LEAST_LARGE_ALIGNMENT = 32;

const adds = (line: Line | undefined, amount: number): boolean =>
  line?.name === 'addi' && line.immediate === amount;
const isShiftPair = (lines: readonly Line[], at: number): boolean =>
  lines[at]?.name === 'srli' && lines[at + 1]?.name === 'slli';

/** After sp has dropped at `at`: the line that gives the block's start, and the block's alignment. */
function startAfter(lines: readonly Line[], at: number): { at: number; alignment: number } | undefined {
  const [taken, rounded] = [lines[at + 1], lines[at + 2]].map((line) => line && constantAdded(line));
  if (taken?.[0] !== Sp) return undefined;
  if (rounded?.[0] === lines[at + 1].rd && isShiftPair(lines, at + 3))
    return { at: at + 4, alignment: 1 << lines[at + 3].immediate };
  // Without a register to subtract, this may be the prologue, and then a copy of sp to go back to.
  return lines[at].name === 'sub'
    ? { at: rounded?.[0] === lines[at + 1].rd && rounded[1] === 0 ? at + 2 : at + 1, alignment: 1 }
    : undefined;
}

/** Before `sub sp, sp, r` comes the rounding of the size to 16. Failing that, the rounded size will do. */
function sizeSite(lines: readonly Line[], at: number, alignment: number): [number, Site] {
  const extra = Math.max(0, alignment - KNOWN_ALIGNMENT);
  const first = at - (extra > 0 ? 4 : 3);
  const chained = lines
    .slice(first + 1, at)
    .every((line, before) => line.rs1 === lines[first + before].rd && !line.isTarget);
  const isRounding =
    first >= 0 &&
    chained &&
    isShiftPair(lines, at - 2) &&
    adds(lines[at - 3], 15) &&
    (extra === 0 || adds(lines[first], extra));
  return isRounding
    ? [lines[first].address, { kind: 'size', register: lines[first].rs1 }]
    : [lines[at].address, { kind: 'size', register: lines[at].rs2 }];
}

function* droppedSites(
  lines: readonly Line[],
  { framePointer }: Prologue,
  body: DeclaredBody,
): Generator<[number, Site]> {
  for (const [at, line] of lines.entries()) {
    const isConstant = line.name === 'addi' && line.immediate < 0;
    const start =
      line.rd === Sp && line.rs1 === Sp && (isConstant || line.name === 'sub')
        ? startAfter(lines, at)
        : undefined;
    if (!start) continue;
    const { address, rd } = lines[start.at];
    const next = lines.at(start.at + 1);
    const isKeptIn = ({ piece }: DeclaredLocal): boolean =>
      piece?.base === 'frame' &&
      piece.indirect === true &&
      next?.name === 'sw' &&
      next.rs1 === Fp &&
      next.rs2 === rd &&
      framePointer + next.immediate === piece.offset;
    const local = body.locals.find((each) => each.type.kind === 'array' && isKeptIn(each))?.local ?? {
      what: 'block from alloca',
    };
    if (!isConstant) yield sizeSite(lines, at, start.alignment);
    yield [address, { kind: 'starts', local, size: isConstant ? -line.immediate : undefined }];
  }
}

/** Where a register gets the address of a large parameter, from its argument, or of a variable that it aligns. */
function givesAddress(entry: readonly Line[], at: number): boolean {
  const [source, amount] = constantAdded(entry[at]) ?? [];
  const isArgumentItself = isArgument(source ?? 0) && !entry.slice(0, at).some(({ rd }) => rd === source);
  return (isArgumentItself && amount === 0) || (at > 0 && isShiftPair(entry, at - 1));
}

/** Aligned temporaries lie in one block with aligned variables, and DWARF does not list them. */
function reachesBeyond(lines: readonly Line[], register: number, size: number): boolean {
  const next = alignUp(size, LEAST_LARGE_ALIGNMENT);
  const isLargeConstant = (at: number): boolean =>
    [at - 1, at - 2].some((each) => lines[each]?.name === 'lui');
  return lines.some(({ name, rs1, rs2, immediate }, at) =>
    name === 'add'
      ? (rs1 === register || rs2 === register) && next >= 2048 && isLargeConstant(at)
      : rs1 === register && immediate >= next,
  );
}

/** DWARF puts such a variable where a register points, which the function sets as it starts. */
function* pointedSites(lines: readonly Line[], { locals }: DeclaredBody): Generator<[number, Site]> {
  const registerOf = ({ piece }: DeclaredLocal): number | undefined =>
    typeof piece?.base === 'object' ? piece.base.register : undefined;
  const entry = lines.slice(
    0,
    lines.findIndex(({ flow, isTarget }) => flow !== 'next' || isTarget),
  );
  for (const declared of locals) {
    const { local, type, piece } = declared;
    const register = registerOf(declared);
    const isStart = piece?.offset === 0 && !piece.isValue && !piece.indirect;
    const isAlone = locals.every((other) => other === declared || registerOf(other) !== register);
    if (!register || register === Fp || register === Sp || !type.size || !isStart || !isAlone) continue;
    const writes = entry.filter(({ rd }, at) => rd === register && givesAddress(entry, at));
    if (writes.length !== 1 || (writes[0].name === 'slli' && reachesBeyond(lines, register, type.size)))
      continue;
    yield [writes[0].address, { kind: 'starts', local, size: type.size }];
  }
}

export function movableSites(
  lines: readonly Line[],
  prologue: Prologue,
  body: DeclaredBody,
): [number, Site][] {
  return [...droppedSites(lines, prologue, body), ...pointedSites(lines, body)];
}
