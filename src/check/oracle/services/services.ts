// Finds the service that an `ecall` asks for.
import { numberIn } from '../buffers.js';
import { FILE_SERVICES, FLAT_FILE_SERVICES } from '../files/services.js';
import { exit } from '../frames.js';
import { enterTrap, hasTrapHandler } from '../traps.js';
import { data, fault } from '../values.js';
import { A0, A7, type World } from '../world.js';
import { COMMON_SERVICES } from './common.js';
import type { Services } from './memo.js';
import { OBJECT_SERVICES } from './objects.js';
import { RARS_SERVICES, RIPES_SERVICES } from './rars-and-ripes.js';
import { VENUS_SERVICES } from './venus.js';

function setBreak(world: World): number {
  const [flat, wanted] = [world.flat!, numberIn(world, A0)];
  if (wanted >= flat.heap.start && wanted <= flat.heap.end) flat.programBreak = wanted;
  return flat.programBreak;
}

const LINUX_SERVICES: Services = { 94: (world) => exit(world, world.get(A0)) };
const FLAT_SERVICES: Services = { 96: () => 1, 214: setBreak };

function serviceFor({ dialect, flat }: World, number: number): Services[number] {
  if (dialect && dialect !== 'gnu')
    return { rars: RARS_SERVICES, venus: VENUS_SERVICES, ripes: RIPES_SERVICES }[dialect][number];
  const own = flat ? (FLAT_SERVICES[number] ?? FLAT_FILE_SERVICES[number]) : OBJECT_SERVICES[number];
  const service = own ?? COMMON_SERVICES[number] ?? LINUX_SERVICES[number] ?? FILE_SERVICES[number];
  // Linux answers a call that it lacks. The low numbers are more likely a classroom simulator's.
  return (
    service ??
    (flat && number > (dialect ? 0 : 60)
      ? (world) => (number >= 512 && world.doubt('no-linux-call'), -38)
      : undefined)
  );
}

/** RARS has none with the number in a7: not even a sound or a dialog. */
export function lacksService(world: World): boolean {
  const number = numberIn(world, A7);
  return !serviceFor(world, number) && number !== 31 && number !== 33 && (number < 50 || number > 60);
}

export function environmentCall(world: World): void {
  if (hasTrapHandler(world)) return enterTrap(world);
  const service =
    serviceFor(world, numberIn(world, world.dialect === 'venus' ? A0 : A7)) ?? fault('unknown-service');
  const result = service(world);
  if (typeof result === 'number') world.put(A0, data(result | 0));
}
