// The interpreter's hot loop, in WebAssembly. Unlike JavaScript it is quick from its first instruction, and translated
// code can call it as it would a region.
import { Memory, RegisterField, State } from '../../objects/memory.js';
// prettier-ignore
import {
  add, and, call, getLocal, geu, isZero, load, or, returnWith, sar, setLocal, shl, shr, store, sub,
  type Bytes, type Operand,
} from '../../wasm/expressions.js';
import { encodeModule, type DefinedFunction } from '../../wasm/module.js';
import { SLOT_BYTES, SlotField } from '../code-block.js';
import { TEMPLATES, branchCondition } from '../templates.js';
import {
  ARITHMETIC,
  BRANCHES,
  COMPRESSED,
  EXPECTED_SHIFT,
  FIRST_ARITHMETIC,
  Fast,
  Field,
} from './shortcut.js';
import { Local, LoopWriter, type LoopCases } from './writer.js';

/** What the loop leaves in `State.NextPc` when it needs the host. The pc is then in `State.StoppedAt`. */
export enum LoopStop {
  Handler = -1,
  Other = -3,
}

/** A slot's heat has 16 bits. */
export const NEVER_HOT = 1 << 16;

export interface Loop {
  /** Runs from `State.NextPc`, in the block that `State` names, until hot code, a return or a stop. */
  readonly run: (left: number, calls: 0) => number;
  /** For translated code: the same, but an address that is hot, or outside the block, stops it at once. */
  readonly enter: (left: number, depth: number) => number;
}

const left = getLocal(Local.Left);
const calls = getLocal(Local.Calls);
const result = getLocal(Local.Result);
const spend = setLocal(Local.Left, sub(left, 1));
const stop = (reason: LoopStop, pc: Operand): Bytes =>
  store(State.StoppedAt, 0, pc) + store(State.NextPc, 0, reason) + returnWith(left);

/** A slot at which a region starts has its number above its heat, and so is always hot. */
function warm({ body, slot }: LoopWriter, whenHot: Bytes): void {
  const heat = load(slot, SlotField.Heat);
  body.when(geu(heat, load(State.HotThreshold)), () => body.emit(whenHot));
  body.emit(store(slot, SlotField.Heat, add(heat, 1), 2));
}

function writeCases(loop: LoopWriter, { cases, onPointer }: LoopCases): void {
  const { body, a, b, immediate } = loop;
  const arithmetic = body.open('block');
  const all: ((loop: LoopWriter) => void)[] = [];
  const set = (fast: number, write: (loop: LoopWriter) => void): void => void (all[fast] = write);
  set(Fast.Constant, () => loop.giveData(immediate));
  set(Fast.Jump, () => loop.goTo(immediate));
  for (const [fast, write] of Object.entries(cases)) set(Number(fast), write);
  BRANCHES.forEach((name, index) =>
    set(Fast.FirstBranch + index, () => {
      loop.when(branchCondition(name, a, b), () => loop.goTo(immediate));
      loop.next();
    }),
  );
  const compute = (name: string, operand: Operand): void => {
    loop.emit(setLocal(Local.B, add(b, operand)), setLocal(Local.Result, TEMPLATES[name](a, b, loop)));
    body.branch(arithmetic);
  };
  ARITHMETIC.forEach((name, index) => set(FIRST_ARITHMETIC + index, () => compute(name, immediate)));
  set(Fast.AddExpecting, () => compute('add', sar(shl(immediate, 32 - EXPECTED_SHIFT), 32 - EXPECTED_SHIFT)));

  const labels = Array.from(all, (write?: unknown) => (write ? body.open('block') : loop.labels.handler));
  body.branchByIndex(and(loop.packed, COMPRESSED - 1), labels, loop.labels.handler);
  for (const write of all.filter(Boolean).reverse()) {
    body.close();
    write(loop);
  }
  body.close();
  if (onPointer) loop.when(or(loop.tag(loop.rs1), loop.tag(loop.rs2)), () => onPointer(loop));
}

function writeRun(machine: LoopCases): DefinedFunction {
  const loop = new LoopWriter();
  const { body, slot, packed } = loop;
  const register = (field: Field): Operand => and(shr(packed, field - 4), 0x1f0);
  const arrive = store(State.NextPc, 0, loop.pc) + returnWith(left);
  body.emit(setLocal(Local.Slot, loop.slotAt(sub(load(State.NextPc), load(State.BlockStart)))));
  const handler = body.open('block');
  const again = body.open('loop');
  body.when(isZero(left), () => body.emit(stop(LoopStop.Other, loop.pc)));
  body.emit(
    setLocal(Local.Packed, load(slot, SlotField.Packed)),
    setLocal(Local.Immediate, load(slot, SlotField.Immediate)),
    setLocal(Local.Rs1, register(Field.Rs1)),
    setLocal(Local.Rs2, register(Field.Rs2)),
    setLocal(Local.A, load(loop.rs1)),
    setLocal(Local.B, load(loop.rs2)),
  );
  const [jump, returned, next, data] = [0, 1, 2, 3].map(() => body.open('block'));
  loop.labels = { handler, jump, return: returned, next, result: data };
  writeCases(loop, machine);

  body.close();
  const rd = loop.hold(loop.rd);
  body.emit(store(rd, 0, result), store(rd, RegisterField.Tag, 0));

  body.close();
  body.emit(spend);
  // The host predicts a branch, whereas adding the step would make each instruction wait for the last's load.
  const step = (halfwords: number) => (): void => {
    body.emit(setLocal(Local.Slot, add(slot, halfwords * SLOT_BYTES)));
    body.branch(again);
  };
  body.when(loop.has(COMPRESSED), step(1));
  step(2)();

  body.close();
  body.when(isZero(calls), () => body.emit(spend, arrive));
  body.emit(setLocal(Local.Calls, sub(calls, 1)));

  body.close();
  body.emit(spend);
  warm(loop, arrive);
  body.branch(again);
  body.close();
  body.close();
  body.emit(stop(LoopStop.Handler, loop.pc));
  return { name: 'run', parameters: 2, locals: loop.locals - 2, body };
}

function writeEnter(): DefinedFunction {
  const loop = new LoopWriter();
  const pc = load(State.NextPc);
  const offset = loop.hold(sub(pc, load(State.BlockStart)));
  const refuse = stop(LoopStop.Other, pc);
  loop.when(geu(offset, load(State.BlockSize)), () => loop.emit(refuse));
  loop.emit(setLocal(Local.Slot, loop.slotAt(offset)));
  warm(loop, refuse);
  loop.emit(call(0, left, 0));
  return { name: 'enter', parameters: 2, locals: loop.locals - 2, body: loop.body };
}

const modules = new Map<LoopCases, WebAssembly.Module>();
/** A search runs thousands of machines in one memory. */
const instances = new WeakMap<Memory, { machine: LoopCases; loop: Loop }>();

export function loopFor(machine: LoopCases, memory: Memory): Loop {
  const known = instances.get(memory);
  if (known?.machine === machine) return known.loop;
  if (!modules.has(machine))
    modules.set(machine, new WebAssembly.Module(encodeModule([], [writeRun(machine), writeEnter()])));
  const { exports } = new WebAssembly.Instance(modules.get(machine)!, { host: { memory: memory.wasm } });
  instances.set(memory, { machine, loop: exports as unknown as Loop });
  return exports as unknown as Loop;
}
