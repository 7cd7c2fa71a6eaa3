// Narrows the result of an instruction to the local variable that it leads into.
import type { Decoded } from '../../isa/instruction.js';
import { countFramePointer } from '../../objects/local-bounds.js';
import type { Site } from '../../objects/locals.js';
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
  return instruction.effect.kind === 'arithmetic' && rd !== Register.Zero
    ? space.locals?.siteAt(address)
    : undefined;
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
  return (hart, decoded) => {
    const { registers, memory } = hart;
    const size = site.kind === 'size' ? registers.value(site.register) : 0;
    handler(hart, decoded);
    if (site.kind === 'size') return memory.set(State.NotedSize, size);
    const tag = registers.tag(decoded.rd);
    if (kindOf(tag) !== Kind.Frame) return;
    const number = numberFor(hart, site, address, (registers.value(decoded.rd) - baseOf(tag)) | 0);
    if (number !== 0) registers.setLocal(decoded.rd, number);
    countFramePointer(memory, number !== 0);
  };
}
