// Which C variables are in view, and where each is kept.
import { registerNumber } from '../../isa/registers.js';
import type { Piece } from '../../load/dwarf/locations.js';
import { hasScope, type Scope, type Variable } from '../../load/dwarf/variables.js';
import { FrameWord } from '../../objects/frame-layout.js';
import type { Machine } from '../../run/machine.js';
import type { FrameView, Value } from '../../run/views/views.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';
import { data, pointerTo } from '../inspection/fields.js';
import type { ReadSet } from '../inspection/read-set.js';
import { advanced, readScalar, type Storage } from './storage.js';

/** One unfinished call. */
export interface Activation {
  /** The pc, or the call that it waits on. */
  readonly address: number;
  readonly frame?: FrameView;
  /** Whether the registers are its own. */
  readonly running: boolean;
}

const WORD = { kind: 'pointer', size: 4, target: () => ({ kind: 'opaque' }) as const } as const;
const OPTIMISED_OUT = 'optimised out';
const LONGEST_PROLOGUE = 256;

const starts = new WeakMap<object, readonly number[]>();
const prologueEnds = new WeakMap<Machine, Map<number, number>>();

const linkAddress = ({ sourceMap }: Machine, address: number): number => (address - sourceMap.shift) >>> 0;

/** The function that was called to get to an address. `start` is a run address. */
function functionAt(machine: Machine, runAddress: number): { start: number; scope: Scope } | undefined {
  const { functions } = machine.sourceMap.program;
  if (!functions) return undefined;
  const addresses = starts.get(functions) ?? functions.map((range) => range.address);
  starts.set(functions, addresses);
  const address = linkAddress(machine, runAddress);
  let index = lastAtOrBelow(addresses, address);
  while (functions[index]?.inlinedAt) index--;
  if (index < 0) return undefined;
  const range = functions[index];
  if (address >= range.address + range.size || !hasScope(range)) return undefined;
  return { start: machine.sourceMap.runAddress(range.address), scope: range.scope };
}

const isUsers = ({ sourceMap }: Machine, address: number): boolean =>
  !sourceMap.isLibraryCode(address) || sourceMap.callsAt(address).at(-1)?.source?.library === false;

export function activationOf({ pc, hart }: Machine, frame: FrameView): Activation {
  const address = frame.owned ? pc : hart.memory.get(frame.base + FrameWord.LastCall) >>> 0;
  return { address, frame, running: frame.owned };
}

/** The innermost call of the user's own code, so that a stop inside the library shows its caller's variables. */
export function currentActivation(directory: ObjectDirectory): Activation | undefined {
  const { machine } = directory;
  const { pc, inspector, objectHart, sourceMap } = machine;
  if (!sourceMap.program.functions?.length) return undefined;
  const stacks = objectHart?.stacks;
  if (isUsers(machine, pc))
    return { address: pc, frame: stacks?.ownsTop ? inspector?.frame(stacks.top) : undefined, running: true };
  if (!objectHart || !inspector) return undefined;
  for (const base of directory.frameBases.slice(lastAtOrBelow(directory.frameBases, objectHart.stacks.top))) {
    const call = activationOf(machine, inspector.frame(base));
    if (isUsers(machine, call.address)) return call;
  }
  return undefined;
}

/** Without those that an inner one hides. The library's are not shown. */
export function localsAt(machine: Machine, address: number): Variable[] {
  const found = isUsers(machine, address) ? functionAt(machine, address) : undefined;
  const locals = found?.scope.localsAt(linkAddress(machine, address)) ?? [];
  const seen = new Set<string>();
  return locals.filter(({ name }) => !seen.has(name) && seen.add(name));
}

const scopeAt = (machine: Machine, address?: number): Scope | undefined =>
  address === undefined ? undefined : functionAt(machine, address)?.scope;

const firstScope = ({ sourceMap }: Machine): Scope | undefined =>
  sourceMap.program.functions?.find(hasScope)?.scope;

export const enumeratorNamed = (machine: Machine, name: string, address?: number): number | undefined =>
  (scopeAt(machine, address) ?? firstScope(machine))?.enumerator(name);

/** Only the file of the user's code at `address` may hide a register, as libm has constants named a0 and t1. */
export function globalNamed(machine: Machine, name: string, address?: number): Variable | undefined {
  const near = scopeAt(machine, address);
  if (registerNumber(name) !== undefined || name === 'pc') return near?.global(name, 'this file');
  return (near ?? firstScope(machine))?.global(name, 'any file');
}

/** Where each copy of a function starts that the optimiser has inlined or renamed. */
export function copiesOf({ sourceMap }: Machine, name: string): number[] {
  const firsts = new Map<Scope, number>();
  for (const range of sourceMap.program.functions ?? []) {
    if (range.name === name && hasScope(range) && !firsts.has(range.scope))
      firsts.set(range.scope, sourceMap.runAddress(range.address));
  }
  return [...firsts.values()];
}

/**
 * Where a function's first statement starts, if it must first move its variables into its frame. Otherwise,
 * and for any address but a function's first, the address itself.
 */
export function afterPrologue(machine: Machine, start: number): number {
  const known = prologueEnds.get(machine) ?? new Map<number, number>();
  const end = known.get(start) ?? findPrologueEnd(machine, start);
  prologueEnds.set(machine, known.set(start, end));
  return end;
}

function findPrologueEnd(machine: Machine, start: number): number {
  const found = functionAt(machine, start);
  const inFrame = ({ settled, location }: Variable): boolean => settled && location[0]?.base === 'frame';
  if (found?.start !== start || !localsAt(machine, start).some(inFrame)) return start;
  const { addresses } = machine.sourceMap.program.lines;
  const end = machine.sourceMap.runAddress(
    addresses[lastAtOrBelow(addresses, linkAddress(machine, start)) + 1],
  );
  if (end - start > LONGEST_PROLOGUE || functionAt(machine, end)?.start !== start) return start;
  // Optimised code may leave before it gets there.
  for (let address = start; address < end;) {
    const decoded = machine.hart.decodeAt(address | 0);
    const effect = decoded?.instruction.effect;
    const jumps = effect?.kind === 'special' && /^jal/.test(effect.operation) && decoded?.rd === 0;
    if (!decoded || effect?.kind === 'branch' || jumps) return start;
    address += decoded.length;
  }
  return end;
}

function staticAt(directory: ObjectDirectory, address: number): Value | undefined {
  const { objectHart, sourceMap, staticBases } = directory.machine;
  // The linker gives address 0 to what it has dropped.
  if (!objectHart) return address === 0 ? undefined : data(address | 0);
  const { staticObjects } = sourceMap.program;
  const index = staticObjects.findIndex(
    (each) => address >= each.address && address < each.address + each.size,
  );
  const pointer = index < 0 ? undefined : pointerTo(directory.ownerAt(staticBases[index]));
  return pointer && advanced(pointer, address - staticObjects[index].address);
}

function sumOf(
  directory: ObjectDirectory,
  piece: Piece,
  call?: Activation,
  readSet?: ReadSet,
): Value | string {
  const { machine } = directory;
  const { base, offset } = piece;
  if (base === 'zero') return piece.isValue ? data(offset | 0) : OPTIMISED_OUT;
  if (base === 'static') return staticAt(directory, offset) ?? OPTIMISED_OUT;
  if (!call) return 'not in scope';
  if (base !== 'frame') {
    readSet?.noteFleeting();
    return call.running ? advanced(machine.register(base.register), offset) : 'not known during a call';
  }
  const routine = functionAt(machine, call.address);
  if (routine && call.address < afterPrologue(machine, routine.start)) return 'not in the frame yet';
  if (!machine.objectHart) {
    const found = routine?.scope.frameBaseAt(linkAddress(machine, call.address));
    return found ? advanced(machine.register(found.register), found.offset + offset) : 'not in a frame';
  }
  const pointer = pointerTo(call.frame);
  if (!pointer || pointer.kind === 'data') return 'not in a frame';
  return advanced(pointer, offset - pointer.index);
}

/** Or the reason that it has none. */
export function storageOf(
  directory: ObjectDirectory,
  { location }: Variable,
  call?: Activation,
  readSet?: ReadSet,
): Storage | string {
  const load = (address: Value | string): Value | string => {
    const word = typeof address === 'string' ? address : readScalar(directory, WORD, { address }, readSet);
    return typeof word === 'object' || typeof word === 'string' ? word : OPTIMISED_OUT;
  };
  const results = location.map((piece) => {
    const sum = piece ? sumOf(directory, piece, call, readSet) : OPTIMISED_OUT;
    const result = piece?.indirect ? load(sum) : sum;
    return piece?.isValue || location.length === 1 ? result : load(result);
  });
  const [first = OPTIMISED_OUT] = results;
  if (typeof first !== 'string' && location.length === 1 && !location[0]?.isValue) return { address: first };
  const words = results.map((result) => (typeof result === 'string' ? undefined : result));
  return typeof first === 'string' && !words.some(Boolean) ? first : { words, offset: 0 };
}
