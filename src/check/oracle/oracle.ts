// A plain model of both machines, with no addresses, keys, boxes or collector. It shares only the
// decoder and the arithmetic of src/isa with the machine, and is slow on purpose wherever that is simpler.
import type { Decoded } from '../../isa/instruction.js';
import type { Program } from '../../load/program.js';
import type { FaultName } from '../../objects/fault.js';
import { fetchFlat, runOffTheEnd } from './flat.js';
import { execute } from './instructions.js';
import { enterTrap, hasTrapHandler } from './traps.js';
import { Stop, fault, type Verdict } from './values.js';
import { World, type Premises } from './world.js';

export interface Question extends Premises {
  readonly maxSteps: number;
  /** The program goes on after an instruction that faults with no handler. */
  readonly skipsFaults?: boolean;
  /** For each fault that the program goes on from. */
  readonly beforeFault?: (world: World, fault: FaultName) => void;
}

export interface Prediction {
  /** As it stands after `world.instructions` instructions. */
  readonly world: World;
  readonly verdict: Verdict | { readonly status: 'limit' };
}

function fetch(world: World): Decoded {
  if (world.flat) return fetchFlat(world, world.flat);
  const { code, index } = world.pc;
  if (index === code.size) {
    const inEntryRoutine = (world.stack.owned ? world.top.caller : world.top)?.shape === 'bottom';
    if (inEntryRoutine) runOffTheEnd(world);
    fault('bad-jump-target');
  }
  const decoded = world.decodeAt(code, index);
  return decoded && index + decoded.length <= code.size ? decoded : fault('illegal-instruction');
}

/** Returns why the program stops, if it does. */
export function step(
  world: World,
  { skipsFaults, beforeFault }: Partial<Question> = {},
): Verdict | undefined {
  const { address, instructions, story } = world;
  world.attempt = undefined;
  try {
    const decoded = fetch(world);
    world.next = { code: world.pc.code, index: world.pc.index + decoded.length };
    execute(world, decoded);
  } catch (thrown) {
    if (!(thrown instanceof Stop)) throw thrown;
    const { verdict } = thrown;
    const { code, index } = world.pc;
    const skipped = skipsFaults ? world.decodeAt(code, index) : undefined;
    if (world.instructions > instructions) story?.end(address);
    if (verdict.status !== 'faulted' || !(skipped || hasTrapHandler(world, verdict.fault))) return verdict;
    beforeFault?.(world, verdict.fault);
    story?.forget();
    world.traps.push({ instruction: instructions, fault: verdict.fault });
    if (hasTrapHandler(world, verdict.fault)) enterTrap(world, verdict.fault);
    else world.next = { code, index: index + skipped!.length };
  }
  story?.end(address);
  world.pc = world.next;
  world.instructions++;
  return undefined;
}

/** What a program does within `maxSteps` instructions, given all the memory and keys that it wants. */
export function predict(program: Program, question: Question): Prediction {
  const world = new World(program, question);
  while (world.instructions < question.maxSteps) {
    const verdict = step(world, question);
    if (verdict) return { world, verdict };
  }
  return { world, verdict: { status: 'limit' } };
}
