// How translated regions call one another and the host.
//
// A region is a function (left, depth) → left, where `left` is how many instructions may still run and `depth`
// how many more calls may nest. It leaves in `State.NextPc` the address to go on from, or an odd number that
// names a side exit, whose instruction the interpreter must carry out.
import { ENTRY_CACHE, State } from '../objects/memory.js';
import {
  and,
  call,
  callSlot,
  eq,
  getLocal,
  load,
  ne,
  returnWith,
  select,
  setLocal,
  shl,
  type Operand,
} from '../wasm/expressions.js';
import { FunctionBody } from '../wasm/function-body.js';
import type { DefinedFunction, ImportedFunction } from '../wasm/module.js';

export enum Import {
  /** (address, left) → left: the interpreter carries out one instruction. */
  Interpret,
  /** (operation, a, b, c) → result: arithmetic that has no translation. */
  Compute,
  /** (left, depth, returnAddress) → left: runs on until a call has returned, or the budget is spent. */
  FinishCall,
  FirstRegion,
}

export const REGION_IMPORTS: readonly ImportedFunction[] = [
  { name: 'interpret', parameters: 2 },
  { name: 'compute', parameters: 4 },
  { name: 'finishCall', parameters: 3 },
];

export const LEFT = 0;
export const DEPTH = 1;

/** The table's slot for addresses that have no region. Its function returns at once. */
export const MISSING_SLOT = 0;

/** The entry cache maps addresses to slots, for jumps whose target is not known beforehand. */
const CACHE_ENTRY_BYTES = 8;
const CACHE_MASK = ENTRY_CACHE.end - ENTRY_CACHE.start - CACHE_ENTRY_BYTES;
export const cacheOffset = (address: Operand): Operand => and(shl(address, 2), CACHE_MASK);

export function cachedSlot(address: Operand): Operand {
  const entry = cacheOffset(address);
  return select(
    eq(load(entry, ENTRY_CACHE.start), address),
    load(entry, ENTRY_CACHE.start + 4),
    MISSING_SLOT,
  );
}

export const RUNTIME_IMPORTS: readonly ImportedFunction[] = [{ name: 'resume', parameters: 3 }];

/** The functions that all regions share. */
export function runtimeFunctions(): DefinedFunction[] {
  const [RESUME, DISPATCH] = [0, 2];
  const [left, depth, stop, pc, slot] = [0, 1, 2, 3, 4].map(getLocal);

  const missing = new FunctionBody();
  missing.emit(left);

  // Goes from region to region until the next address is `stop`, has no region, or is a side exit.
  const dispatch = new FunctionBody();
  const again = dispatch.open('loop');
  dispatch.emit(setLocal(3, load(State.NextPc)), setLocal(4, cachedSlot(pc)));
  dispatch.when(and(ne(pc, stop), ne(slot, MISSING_SLOT)), () => {
    dispatch.emit(setLocal(LEFT, callSlot(slot, [left, depth], false)));
    dispatch.branch(again);
  });
  dispatch.close();
  dispatch.emit(left);

  const finishCall = new FunctionBody();
  finishCall.emit(setLocal(LEFT, call(DISPATCH, left, depth, stop)));
  finishCall.when(eq(load(State.NextPc), stop), () => finishCall.emit(returnWith(left)));
  finishCall.emit(call(RESUME, left, depth, stop));

  return [
    { name: 'missing', parameters: 2, locals: 0, body: missing },
    { name: 'dispatch', parameters: 3, locals: 2, body: dispatch },
    { name: 'finishCall', parameters: 3, locals: 0, body: finishCall },
  ];
}
