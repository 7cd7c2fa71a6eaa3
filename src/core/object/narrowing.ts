// Narrows the result of an instruction to the local variable that it leads into.
import type { Decoded } from '../../isa/instruction.js';
import { checkLocal, countFramePointer } from '../../objects/local-bounds.js';
import type { PlacedLocal, Site } from '../../objects/locals.js';
import { State } from '../../objects/memory.js';
import { Kind, baseOf, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Handler } from '../code-block.js';
import { ObjectHart } from './hart.js';

export function siteOf(
  { space }: ObjectHart,
  { instruction, rd }: Decoded,
  address: number,
): Site | undefined {
  const { kind } = instruction.effect;
  const accesses = 'width' in instruction.effect;
  const site =
    accesses || (kind === 'arithmetic' && rd !== Register.Zero) ? space.locals?.siteAt(address) : undefined;
  return (site?.kind === 'misses') === accesses ? site : undefined;
}

/** Checks the access as if it went through a pointer to its variable. */
function checkMiss(hart: ObjectHart, { instruction, rs1, immediate }: Decoded, local: PlacedLocal): void {
  const { registers, space, pc } = hart;
  const { effect } = instruction;
  if (kindOf(registers.tag(rs1)) !== Kind.Frame || !('width' in effect)) return;
  const base = baseOf(registers.tag(rs1));
  const index = (registers.value(rs1) + immediate - base) | 0;
  registers.derive(Register.Scratch, rs1, base + local.low);
  registers.setLocal(Register.Scratch, space.locals!.numberOfPlaced(pc, local));
  const access = hart.access.begin(
    Register.Scratch,
    index - local.low,
    effect.width,
    effect.kind.endsWith('store'),
    false,
  );
  checkLocal(space, access, base, index, pc);
}

function numberFor({ memory, space }: ObjectHart, site: Site, address: number, index: number): number {
  const locals = space.locals!;
  if (site.kind === 'starts')
    return locals.numberOfMade(address, site.local, index, site.size ?? memory.get(State.NotedSize));
  return site.kind === 'placed' && (site.expected ?? index) === index
    ? locals.numberOfPlaced(address, site.local)
    : 0;
}

export function narrowing(handler: Handler<ObjectHart>, site: Site, address: number): Handler<ObjectHart> {
  if (site.kind === 'misses')
    return (hart, decoded) => (checkMiss(hart, decoded, site.local), handler(hart, decoded));
  if (site.kind === 'size') {
    return (hart, decoded) => {
      const size = hart.registers.value(site.register);
      handler(hart, decoded);
      hart.memory.set(State.NotedSize, size);
    };
  }
  return (hart, decoded) => {
    const { registers, memory } = hart;
    handler(hart, decoded);
    const tag = registers.tag(decoded.rd);
    if (kindOf(tag) !== Kind.Frame) return;
    const number = numberFor(hart, site, address, (registers.value(decoded.rd) - baseOf(tag)) | 0);
    if (number !== 0) registers.setLocal(decoded.rd, number);
    countFramePointer(memory, number !== 0);
  };
}
