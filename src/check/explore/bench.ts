// The real machine, set up so that any move can follow any other.
import { assemble } from '../../asm/assemble.js';
import type { ObjectHart } from '../../core/object/hart.js';
import { FrameWord } from '../../objects/frame-layout.js';
import { State } from '../../objects/memory.js';
import { isPoisoned } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Rules } from '../../objects/rules.js';
import { CELL_ALIGNMENT, PointerBox, cellAddress } from '../../objects/words.js';
import { createMachine, type Machine } from '../../run/machine.js';
import type { Value } from '../../run/views/views.js';
import { MOVES, SET_UP, type Move, type Truth } from './moves.js';

export const KEY_BITS = 3;

const T0 = 5;
const S2 = 18;

export class Bench {
  readonly machine: Machine;
  private readonly hart: ObjectHart;
  private readonly entries = new Map<Move, number>();

  constructor(rules: Rules) {
    const lines = [...SET_UP];
    const offsets = MOVES.map(({ does }) =>
      typeof does === 'function' ? 0 : lines.push(...does) - does.length,
    );
    const program = assemble(['main:', ...lines, '.data', 'word: .word 0'].join('\n'));
    // A sweep's step visits one box, so that the program gets a turn between any two. The heap holds three.
    const settings = { keyBits: KEY_BITS, sweepCells: 1, heap: 3 * CELL_ALIGNMENT, stack: '8k', rule: rules };
    this.machine = createMachine(program, { ...settings, engine: 'interpreter' });
    this.hart = this.machine.objectHart!;
    MOVES.forEach((move, number) => this.entries.set(move, this.machine.pc + 4 * offsets[number]));
    this.machine.run(SET_UP.length);
  }

  /** Returns the promise that the move breaks, if it does. */
  play(move: Move, truth: Truth): string | undefined {
    const { hart } = this;
    const { processor } = this.machine;
    if (typeof move.does === 'function') return void move.does(hart.collector);
    hart.pc = this.entries.get(move)!;
    const stop = processor.run(hart.instructions + move.does.length);
    const fault = stop.status === 'faulted' ? stop.fault.name : undefined;
    const expected = move.probe?.(truth);
    const loaded = hart.registers.value(T0);
    if (typeof expected === 'string') {
      if (fault === expected) return undefined;
      const revived = expected === 'dangling-reference' && this.holdsWorkingPointer;
      const instead = fault
        ? `faults with ${fault}`
        : revived
          ? 'reads the frame that now stands there'
          : 'goes through';
      return `must fault with ${expected}, but ${instead}`;
    }
    // Keys may run out once the live frames could hold them all.
    if (fault === 'stack-overflow' && truth.depth >= 2 ** KEY_BITS - 1) return undefined;
    if (fault) return `must work, but faults with ${fault}`;
    const what = move.readsDepth ? 'frame ' : '';
    return expected === undefined || expected === loaded
      ? undefined
      : `must read ${what}${expected}, but reads ${what}${loaded}`;
  }

  private get holdsWorkingPointer(): boolean {
    const value = this.machine.register(S2);
    return value.kind !== 'data' && value.state === 'live';
  }

  get pointers(): { held: Value; stored: Value } {
    const { machine } = this;
    return {
      held: machine.register(S2),
      stored: machine.inspector!.taggedWord(machine.staticBases[0]).value,
    };
  }

  /**
   * Equal for states that nothing can tell apart. It leaves out statistics, what dead boxes hold, and the
   * number of the sweep that a poisoned key remembers for the fault message.
   */
  fingerprint({ held, stored }: Truth): string {
    const { memory, registers, stacks, space, collector } = this.hart;
    const { firstBase, address, start } = space.heap;
    const parts: (number | string)[] = [
      held,
      stored,
      stacks.popCounter,
      memory.get(State.PushKey),
      address - start,
    ];
    const pointer = (tag: number, key: number): unknown =>
      parts.push(isPoisoned(key) ? 'poisoned' : `${stacks.root - tag}:${key}`);
    if (registers.tag(S2) !== 0) pointer(registers.tag(S2), registers.attribute(S2));
    const box = cellAddress(memory.get(this.machine.staticBases[0]));
    if (box !== 0) {
      parts.push(box - firstBase);
      pointer(memory.get(box + PointerBox.Tag), memory.get(box + PointerBox.Attribute));
    }
    const { phase, plan, cyclesBegun, counterAtStart, cursor, passEnd } = collector.sweep.state;
    parts.push(phase);
    if (phase !== 'idle') parts.push(plan.join(''), cyclesBegun, counterAtStart);
    if (phase === 'poisoning' || phase === 'cycle') parts.push(cursor - firstBase, passEnd - firstBase);
    parts.push(registers.attribute(Register.Sp));
    for (const base of stacks.walk(0))
      parts.push(memory.get(base + FrameWord.Key), memory.get(base + FrameWord.OldKey));
    return parts.join();
  }
}
