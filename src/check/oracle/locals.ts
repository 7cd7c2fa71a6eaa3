// Pointers that are narrowed to a local variable, where the program's debugging information says so.
import type { Decoded } from '../../isa/instruction.js';
import type { Site } from '../../objects/locals.js';
// prettier-ignore
import {
  fault, isFixed, need, newPointer, viewOf, type Frame, type Known, type Pointer, type Value, type Variable,
} from './values.js';
import type { World } from './world.js';

export function siteOf(world: World, { instruction, rd }: Decoded): Site | undefined {
  const narrows = world.rules.locals === 'variable' && instruction.effect.kind === 'arithmetic' && rd !== 0;
  return narrows ? world.program.locals?.siteAt(world.address) : undefined;
}

/** The size that holds once the instruction has run. */
export const sizeNoted = (world: World, site?: Site): Known =>
  site?.kind === 'size' ? viewOf(world.get(site.register)) : world.notedSize;

function variableAt(world: World, site: Site, frame: Frame, index: Known): Variable | undefined {
  if (site.kind === 'starts')
    return { low: index, size: site.size ?? world.notedSize, scope: site.local.scope };
  if (site.kind !== 'placed') return undefined;
  const { low, high, scope } = site.local;
  // Only the machine knows how far the base of a frame made by push lies from its data.
  const known = (number: Known): Known => (isFixed(frame) ? undefined : number);
  if (site.expected !== undefined && site.expected !== need(known(index))) return undefined;
  return { low: known(low), size: high - low, scope };
}

export function narrowed(world: World, site: Site, value: Value): Value {
  if (value.kind === 'data' || value.target.kind !== 'frame') return value;
  const variable = variableAt(world, site, value.target, value.index);
  if (site.kind !== 'size') world.counts.framePointers++;
  if (variable) world.counts.narrowed++;
  return newPointer(
    value.target,
    value.index,
    value.readOnly,
    variable ?? value.variable,
    undefined,
    value.shifted,
  );
}

export function blockIsOpen(world: World, frame: Frame, { variable }: Pointer): boolean {
  const place = world.stack.owned && frame === world.top ? world.address : frame.waitsAt;
  return !variable?.scope || (place >= variable.scope.start && place < variable.scope.end);
}

export function checkVariable(
  world: World,
  frame: Frame,
  pointer: Pointer,
  offset: number,
  width: number,
): void {
  if (!pointer.variable) return;
  if (!blockIsOpen(world, frame, pointer)) fault('dangling-reference');
  const [low, index] = [need(pointer.variable.low), (need(pointer.index) + offset) | 0];
  if (index < low || index + width > ((low + need(pointer.variable.size)) | 0)) fault('out-of-bounds');
}

/** A load or store that is meant for a variable is checked as if it went through a pointer to that variable. */
export function checkMiss(world: World, { rs1, immediate }: Decoded, width: number): void {
  const site = world.rules.locals === 'variable' ? world.program.locals?.siteAt(world.address) : undefined;
  const base = world.get(rs1);
  if (site?.kind !== 'misses' || base.kind === 'data' || base.target.kind !== 'frame') return;
  const variable = variableAt(world, { kind: 'placed', local: site.local }, base.target, base.index);
  const meant = newPointer(base.target, base.index, base.readOnly, variable);
  checkVariable(world, base.target, meant, immediate, width);
}
