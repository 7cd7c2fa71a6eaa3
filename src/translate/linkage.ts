// How translated regions call one another and the host.
//
// A region is a function (left, depth) → left, where `left` is how many instructions may still run and `depth`
// how many more calls may nest. It leaves in `State.NextPc` the address to go on from, or an odd number that
// names a side exit, whose instruction the interpreter must carry out. The interpreter's loop works the same way.
import { SlotField } from '../core/code-block.js';
import { State } from '../objects/memory.js';
// prettier-ignore
import {
  add, and, call, callSlot, choose, eq, getLocal, isZero, load, ltu, ne, returnWith, setLocal, shl, sub,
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

/** The table's slot for addresses that have no region. Its function is the interpreter's loop. */
export const MISSING_SLOT = 0;

/** For a jump whose target is not known beforehand: the table's slot for `offset` bytes into a block. */
export const slotInBlock = (slots: Operand, offset: Operand): Operand =>
  load(add(shl(offset, 3), slots), SlotField.Region, 2);

const HOST_FUNCTIONS = REGION_IMPORTS.slice(0, Import.FinishCall);

export const RUNTIME_IMPORTS: readonly ImportedFunction[] = [
  ...HOST_FUNCTIONS,
  { name: 'resume', parameters: 3 },
];

/** V8 compiles a wrapper for each JavaScript function that a module imports, so regions import these instead. */
function relay({ name, parameters }: ImportedFunction, index: number): DefinedFunction {
  const body = new FunctionBody();
  body.emit(call(index, ...Array.from({ length: parameters }, (_, local) => getLocal(local))));
  return { name, parameters, locals: 0, body };
}

/** The functions that all regions share. */
export function runtimeFunctions(): DefinedFunction[] {
  const [RESUME, DISPATCH] = [HOST_FUNCTIONS.length, RUNTIME_IMPORTS.length];
  const [left, depth, stop, pc, offset] = [0, 1, 2, 3, 4].map(getLocal);

  // Goes from region to region until the next address is `stop`, or the host is needed.
  const dispatch = new FunctionBody();
  const again = dispatch.open('loop');
  dispatch.emit(setLocal(3, load(State.NextPc)), setLocal(4, sub(pc, load(State.BlockStart))));
  dispatch.when(and(ne(pc, stop), isZero(and(pc, 1))), () => {
    const slot = choose(
      ltu(offset, load(State.BlockSize)),
      slotInBlock(load(State.BlockSlots), offset),
      MISSING_SLOT,
    );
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
    { name: 'dispatch', parameters: 3, locals: 2, body: dispatch },
    { name: 'finishCall', parameters: 3, locals: 0, body: finishCall },
    ...HOST_FUNCTIONS.map(relay),
  ];
}
