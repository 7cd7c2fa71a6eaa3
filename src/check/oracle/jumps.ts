// The `setjmp` and `longjmp` services: the one way to return from a call twice.
import { popDownTo, resize } from './frames.js';
import { locate, valueAt, wordAt, type Spot } from './memory.js';
// prettier-ignore
import {
  Stop, ZERO, data, fault, giveUp, newFrame, pointerTo, viewOf, type Frame, type Landing, type Pointer,
} from './values.js';
import { A0, A1, RA, type World } from './world.js';

/** Both services are for a routine that was called and has made no frame. Returns its return address. */
function requireCalledStub(world: World): Pointer {
  const address = world.get(RA);
  const called = !world.stack.owned && world.top.shape !== 'bottom';
  return called && address.kind === 'pointer' && address.call ? address : fault('frame-state');
}

function bufferOf(world: World, writes: boolean): Spot[] {
  return [0, 4].map((offset) => {
    const spot = locate(world, { base: A0, offset, width: 4, slot: false, writes });
    if (spot.raw) fault('type-mismatch');
    valueAt(spot);
    world.story?.noteAccess(A0, offset, 4, writes, false);
    return spot;
  });
}

export function setJump(world: World): void {
  const address = requireCalledStub(world);
  const { top } = world;
  const landing: Landing = { frame: top, size: top.size, openCalls: world.openCalls?.slice() };
  // The program can load the first word, and must not reach its caller's frame by it.
  const decoy = newFrame('growable', 0, 0);
  decoy.popped = true;
  const values = [pointerTo(decoy), address];
  bufferOf(world, true).forEach(({ words, at }, number) =>
    words.set(at >> 2, { kind: 'saved', value: values[number], landing }),
  );
  world.put(A0, ZERO);
}

function isOnRunningStack(world: World, frame: Frame): boolean {
  let each: Frame | undefined = world.top;
  while (each && each !== frame) each = each.caller;
  return each === frame;
}

/** Every call that was open around the `setjmp` must still be open. */
function reopenCall(world: World, { openCalls }: Landing): void {
  if (openCalls?.slice(0, -1).some((call, depth) => call !== world.openCalls?.[depth]))
    throw new Stop({ status: 'broken', reason: 'the rules allow a longjmp into a call that has returned' });
  world.openCalls = openCalls?.slice();
}

export function longJump(world: World): void {
  requireCalledStub(world);
  const [first, second] = bufferOf(world, false).map(wordAt);
  if (second.kind === 'pointer' && second.call) giveUp('machine mode has written a jump buffer by hand');
  if (first.kind !== 'saved' || second.kind !== 'saved' || first.landing !== second.landing)
    fault('bad-return');
  const { frame, size } = first.landing;
  if (frame.popped) fault('dangling-reference');
  if (!isOnRunningStack(world, frame)) fault('frame-state');
  reopenCall(world, first.landing);
  popDownTo(world, (each) => each === frame);
  world.stack.owned = false;
  if (frame.size !== size) resize(frame, size);
  world.put(RA, second.value);
  const result = viewOf(world.get(A1));
  world.put(A0, data(result === 0 ? 1 : result));
}
