// Spike's `tohost`: a command of 64 bits, which RV32 code writes in halves.
import { littleEndian, numberIn } from './buffers.js';
import { readMemory, requireData, type Window } from './flat.js';
import { exit } from './frames.js';
import { step } from './oracle.js';
import { data } from './values.js';
import type { World } from './world.js';

const [READ, WRITE] = [0x01000000, 0x01010000];
const isForConsole = (high?: number): boolean => high === READ || high === WRITE;

const MOST_STEPS = 32;

/** Runs a copy of the program on, to see what it stores at `wanted` before it next uses `written`. */
function comingStore(world: World, flat: Window, wanted: number, written: number): number | undefined {
  const window = Object.assign(Object.create(flat), { words: new Map(flat.words), tohost: undefined });
  const copy: World = Object.assign(Object.create(world), {
    flat: window,
    registers: [...world.registers],
    pc: world.next,
    story: undefined,
  });
  for (let count = 0; count < MOST_STEPS; count++) {
    const decoded = copy.decodeAt(copy.pc.code, copy.pc.index);
    if (!decoded) break;
    const { effect, mnemonic } = decoded.instruction;
    if (effect.kind === 'load' || effect.kind === 'store') {
      const address = numberIn(copy, decoded.rs1) + decoded.immediate;
      if (address === written || !flat.holds(address, effect.width)) break;
      if (address === wanted && effect.kind === 'store') return numberIn(copy, decoded.rs2);
    } else if (
      !/^(arithmetic|branch|lui|auipc|jal|fence)/.test(effect.kind === 'special' ? mnemonic : effect.kind)
    )
      break;
    step(copy);
  }
  return undefined;
}

function serveConsole(world: World, flat: Window, low: number, high: number): void {
  const [byte] = world.take(high === READ ? 1 : 0);
  if (high === WRITE) world.print([low & 0xff]);
  if (byte !== undefined && flat.fromhost) flat.put(flat.fromhost, [byte, 1, 0, 0, ...littleEndian(high, 4)]);
  flat.put(flat.tohost!, littleEndian(0, 8));
}

/** An odd word exits, and an even one is the address of a call. */
function serveCall(world: World, flat: Window, block: number): void {
  if (block & 1) exit(world, data(Math.min(block >>> 1, 255)));
  requireData(world, block, 32);
  const [number, descriptor, address, length] = [0, 8, 16, 24].map((offset) => flat.wordAt(block + offset));
  if (number === 93) exit(world, data(descriptor));
  if (number === 64) world.print(readMemory(world, address, length >>> 0), descriptor === 2);
  flat.put(block, littleEndian(number === 64 ? length : -38, 4));
  if (flat.fromhost) flat.put(flat.fromhost, [1, 0, 0, 0]);
  flat.put(flat.tohost!, [0, 0, 0, 0]);
}

/** After a store to `written`. */
export function serveHost(world: World, flat: Window, tohost: number, written: number): void {
  const [low, high, wroteLow] = [flat.wordAt(tohost), flat.wordAt(tohost + 4), written === tohost];
  if (!wroteLow && written !== tohost + 4) return;
  const { memo } = world;
  if (isForConsole(high) && (wroteLow || memo.awaitsHighHalf)) {
    memo.awaitsHighHalf = false;
    serveConsole(world, flat, low, high);
  } else if (wroteLow) {
    memo.awaitsHighHalf = isForConsole(comingStore(world, flat, tohost + 4, tohost));
    if (low !== 0 && !memo.awaitsHighHalf) serveCall(world, flat, low);
  }
}
