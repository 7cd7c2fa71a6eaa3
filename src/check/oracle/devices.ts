// The console's UART, and the device that the search adds.
import { exit } from './frames.js';
import type { Spot } from './memory.js';
import { ZERO, fault, need, viewOf, type Value } from './values.js';
import { DEVICE, SP, deviceAnswer, type World } from './world.js';

const UART = 1;
const UART_READY = 0b11;
const [LINE_FEED, RETURN] = [10, 13];

function isUart({ premises }: World, { device }: Spot): boolean {
  if (device?.number === DEVICE && premises.scenery?.hasDevice) return false;
  return device?.number === UART || fault('access-fault');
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
  const uart = isUart(world, spot);
  if (rd === SP && !world.machineMode) fault('frame-state');
  if (!uart) return deviceAnswer(world.effects.push(`loads ${spot.at} ${width}`) - 1);
  return spot.at === 0 ? receive(world) | (UART_READY << 8) : spot.at === 1 ? UART_READY : 0;
}

export function storeToDevice(world: World, spot: Spot, value: Value, width: number): void {
  const bits = (): number => need(viewOf(value)) & (-1 >>> (32 - 8 * width));
  if (!isUart(world, spot)) world.effects.push(`stores ${spot.at} ${width} ${bits()}`);
  else if (spot.at === 0) world.print([bits() & 0xff]);
}
