// The console's UART, the display, and the device that the search adds.
import { bytesOf } from './buffers.js';
import { exit } from './frames.js';
import type { Spot } from './memory.js';
import { ZERO, fault, need, viewOf, type Value } from './values.js';
import { DEVICE, SP, deviceAnswer, type World } from './world.js';

// Nothing is connected to the LEDs of the authors' board.
const [UART, DISPLAY, LEDS] = [1, 2, 3];
const UART_READY = 0b11;
const [LINE_FEED, RETURN] = [10, 13];

function numberOf({ premises }: World, { device }: Spot): number {
  const exists = [UART, DISPLAY, LEDS, premises.scenery?.hasDevice && DEVICE].includes(device!.number);
  return exists ? device!.number : fault('access-fault');
}

/** A serial terminal ends a line with one carriage return. */
function receive(world: World): number {
  const mode = world.premises.settings?.uartReturn ?? (world.program.privilege === 'machine' && 'cr');
  const next = (): number => world.take(1)[0] ?? exit(world, ZERO);
  let byte = next();
  if (mode !== 'cr') return byte;
  if (byte === LINE_FEED && world.input[world.read - 2] === RETURN) byte = next();
  return byte === LINE_FEED ? RETURN : byte;
}

/** The UART has a byte of input at 0, and its status at 1. */
export function loadFromDevice(world: World, spot: Spot, rd: number, width: number): number {
  const number = numberOf(world, spot);
  if (rd === SP && !world.machineMode) fault('frame-state');
  if (number === DEVICE) return deviceAnswer(world.effects.push(`loads ${spot.at} ${width}`) - 1);
  if (number !== UART || spot.at > 1) return 0;
  return spot.at === 0 ? receive(world) | (UART_READY << 8) : UART_READY;
}

/** A half sets all four digits, and either of the first two bytes the right-hand pair. */
function display(world: World, at: number, width: number, bits: number): void {
  const { displayed } = world.memo;
  if (width === 4 || (width === 1 && at > 1)) return;
  world.memo.displayed = width === 2 ? bits : displayed - (displayed % 256) + bits;
  if (world.memo.displayed !== displayed)
    world.print(bytesOf(`display: ${world.memo.displayed.toString(16).padStart(4, '0')}\n`), true);
}

export function storeToDevice(world: World, spot: Spot, value: Value, width: number): void {
  const [number, bits] = [numberOf(world, spot), need(viewOf(value)) & (-1 >>> (32 - 8 * width))];
  if (number === DEVICE) world.effects.push(`stores ${spot.at} ${width} ${bits}`);
  if (number === DISPLAY) display(world, spot.at, width, bits);
  if (number === UART && spot.at === 0) world.print([bits & 0xff]);
}
