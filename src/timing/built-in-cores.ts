import { changeCore, type Core } from './core.js';

const PERFECT = { size: 'perfect', line: 32, ways: 2, miss: 10 } as const;
const WRITE_BACK = { writes: 'back', 'write-cycles': 1 } as const;

// prettier-ignore
const FIVE_STAGE: Core = {
  name: 'five-stage',
  pipeline: {
    stages: ['IF', 'ID', 'EX', 'ME', 'WB'],
    execute: 'EX', memory: 'ME', attribute: 'WB', branch: 'EX', jump: 'EX', predict: 'IF',
  },
  latency: { multiply: 1, divide: 32, atomic: 2, float: 4, 'float-divide': 32, service: 1 },
  prediction: { kind: 'none', entries: 256 },
  'instruction-cache': PERFECT,
  'data-cache': { ...PERFECT, ...WRITE_BACK },
  'attribute-cache': { ...PERFECT, ...WRITE_BACK },
  objects: { bus: 32, 'clear-start': 0, 'clear-cycles': 1, 'split-stores': true },
  collection: { mode: 'pause', read: 2, write: 2 },
};

// prettier-ignore
const THREE_STAGE = changeCore(FIVE_STAGE, {
  pipeline: { stages: ['FE', 'EX', 'WB'], memory: 'WB', predict: 'FE' },
  objects: { bus: 4 },
}, 'three-stage');

// prettier-ignore
const VIO = changeCore(FIVE_STAGE, {
  pipeline: { stages: ['IF', 'ID', 'EX', 'ME', 'AT', 'WB'], attribute: 'AT', jump: 'ID' },
  'instruction-cache': { size: 16 << 10 },
  'data-cache': { size: 16 << 10 },
  'attribute-cache': { size: 4 << 10 },
}, 'vio');

export const BUILT_IN_CORES: ReadonlyMap<string, Core> = new Map(
  [THREE_STAGE, FIVE_STAGE, VIO].map((core) => [core.name, core]),
);

export const CORE_NAMES = [...BUILT_IN_CORES.keys()];

/** What a core file starts from, unless it names another. */
export const BASE_CORE = FIVE_STAGE;
