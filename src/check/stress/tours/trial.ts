// A tour, with its machine and what it finds around it.
import type { MachineSettings } from '../../../run/settings/settings.js';
import type { Scenery } from '../../oracle/world.js';
import type { Random } from '../random.js';
import type { Trial } from '../trial.js';
import { vectorSettings } from '../vector.js';
import { tourArithmetic } from './arithmetic.js';
import { inputFor } from './console.js';
import { tourDialect } from './dialects.js';
import { tourFiles } from './files.js';
import { FLAT_HEAP_BYTES, FLAT_STACK_BYTES, tourFlatMachine } from './flat.js';
import { tourFloats } from './floats.js';
import { tourHeap } from './heap.js';
import { tourJumps } from './jumps.js';
import { tourCsrs, tourDevices } from './system.js';
import { Tour } from './tour.js';
import { tourVectors } from './vectors.js';

const KINDS = {
  files: 8,
  dialects: 6,
  flat: 4,
  csrs: 3,
  floats: 3,
  devices: 2,
  jumps: 2,
  arithmetic: 1,
  heap: 1,
  vectors: 1,
};
const BY_WEIGHT = Object.entries(KINDS).flatMap(
  ([kind, weight]) => new Array(weight).fill(kind) as (keyof typeof KINDS)[],
);
const DIALECTS = [
  'rars',
  'rars',
  'rars',
  'venus',
  'venus',
  'venus',
  'ripes',
  'ripes',
  'gnu',
  undefined,
] as const;

function sceneryFor(random: Random): Scenery {
  return {
    commandLine: random.pick([undefined, ['zor', '', 'two words'], [...'twenty-short-options']]),
    environment: random.pick<Scenery['environment']>([undefined, { A: '1' }, { A: '', ZRI: '~~~~~~~~' }]),
    inputKind: random.pick(['file', 'file', 'pipe', 'terminal'] as const),
    folder: random.chance(0.3) ? { readOnly: random.chance(0.3), hasAlias: random.chance(0.5) } : undefined,
    pauses: random.pick([undefined, [2, 9, 10]]),
    hasDevice: true,
  };
}

/** `objects` is the machine for a tour that is not the flat machine's. */
export function tourTrial(random: Random, objects: MachineSettings, mayTranslate: boolean): Trial {
  const kind = random.pick(BY_WEIGHT);
  const dialect = kind === 'dialects' ? random.pick(DIALECTS) : undefined;
  const flat =
    kind === 'flat' || (!['devices', 'jumps', 'heap'].includes(kind) && random.chance(dialect ? 0.5 : 0.25));
  const floods = kind === 'files' && random.chance(0.01);
  const t = new Tour(random, flat, dialect);
  if (kind === 'files') tourFiles(t, floods);
  else
    ({
      csrs: tourCsrs,
      flat: tourFlatMachine,
      devices: tourDevices,
      dialects: tourDialect,
      floats: tourFloats,
      heap: tourHeap,
      vectors: tourVectors,
      arithmetic: tourArithmetic,
      jumps: tourJumps,
    })[kind](t);
  const settings: Trial['settings'] = {
    ...(flat ? { flat, stack: FLAT_STACK_BYTES } : objects),
    heap: floods ? 0x20000 : flat ? FLAT_HEAP_BYTES : 4096,
    ...(kind === 'files'
      ? { disk: random.pick([900, 1400, 2400, 4000]) }
      : !dialect && (kind !== 'jumps' || random.chance(0.2)) && { privilege: 'machine' }),
    ...(kind === 'devices' && random.chance(0.5) && { uartReturn: 'cr' }),
    ...(kind === 'vectors' && vectorSettings(random)),
    maxSteps: 2000,
  };
  return {
    lines: [
      ...(dialect ? [`# dialect ${dialect}`] : random.chance(0.5) && !flat ? ['# from zor cc'] : []),
      ...t.finish(),
    ],
    settings,
    // Where a dialect puts arguments is the loader's affair.
    scenery: { ...sceneryFor(random), ...(dialect && { commandLine: [] }) },
    input: inputFor(random),
    isTour: true,
    skipsFaults: true,
    replays: kind === 'vectors' || (!floods && random.chance(kind === 'files' ? 0.1 : 0.3)),
    isAudited: ['devices', 'jumps', 'heap'].includes(kind) || (dialect === 'venus' && !flat),
    hotThreshold:
      mayTranslate &&
      (kind === 'jumps' || (['flat', 'arithmetic', 'heap'].includes(kind) && random.chance(0.3)))
        ? 2
        : undefined,
  };
}
