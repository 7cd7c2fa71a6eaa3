// Addresses after `.text` and `.data` are honoured where they can be.
import { hex } from '../../text/numbers.js';
import type { Chunk } from '../chunk.js';
import { Mistake } from '../mistakes.js';
import type { Assembly } from '../unit.js';
import type { Group } from './layout.js';

/** All code is decoded as one block, gaps and all. */
const LONGEST_CODE_GAP = 1 << 22;
/** Room for the flat machine's usual heap and stack, which follow the program. */
const HIGHEST_ORIGIN = 0xe000_0000;

/** Each takes time in proportion to the program. */
const MOST_ATTEMPTS = 16;

/** Each chunk stays behind the last one before it that has an address. */
export function sortByOrigin(chunks: Chunk[]): void {
  let last = 0;
  const origins = new Map(chunks.map((chunk) => [chunk, (last = chunk.origin?.address ?? last)]));
  chunks.sort((a, b) => origins.get(a)! - origins.get(b)!);
}

type Obstacle = readonly [chunk: Chunk, why: string];

function obstacleInCode(code: readonly Group[]): Obstacle | undefined {
  let end: number | undefined;
  for (const chunk of code.flatMap(({ chunks }) => chunks)) {
    const { origin, address, size, codeObject } = chunk;
    if (origin && codeObject) return [chunk, 'the linker places code objects'];
    if (origin && address % chunk.alignment !== 0)
      return [chunk, `this code must start at a multiple of ${chunk.alignment}`];
    if (origin && end !== undefined && (address < end || address > end + LONGEST_CODE_GAP))
      return [chunk, `it must follow the code before it, within ${LONGEST_CODE_GAP >> 20} MiB`];
    if (size > 0 || end !== undefined) end = address + size;
  }
  return undefined;
}

/** Of two groups that overlap, the later one's address is at fault, or else the last that was given before it. */
function overlap(groups: readonly Group[]): Obstacle | undefined {
  const filled = groups.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address);
  const index = filled.findIndex(
    ({ address }, i) => i > 0 && address < filled[i - 1].address + filled[i - 1].size,
  );
  if (index < 0) return undefined;
  const last = Math.max(groups.indexOf(filled[index - 1]), groups.indexOf(filled[index]));
  const chunk = groups
    .slice(0, last + 1)
    .flatMap(({ chunks }) => chunks)
    .findLast(({ origin }) => origin);
  return chunk && [chunk, 'another part of the program lies there'];
}

function obstacleIn({ chunks, dialect }: Assembly, groups: readonly Group[]): Obstacle | undefined {
  const outside = chunks.find(
    ({ origin }) => origin && origin.address >= (dialect.map?.sp ?? HIGHEST_ORIGIN),
  );
  if (outside) return [outside, 'the memory for programs ends below it'];
  return obstacleInCode(groups.filter(({ codeObject }) => codeObject)) ?? overlap(groups);
}

/** Runs `place` until every address that is left can be had, and gives its last result. */
export function placeWithOrigins(assembly: Assembly, groups: readonly Group[], place: () => number): number {
  const { chunks, mistakes } = assembly;
  for (let attempt = 1; ; attempt++) {
    const end = place();
    const obstacle = chunks.some(({ origin }) => origin) && obstacleIn(assembly, groups);
    if (!obstacle) return end;
    const [chunk, why] = obstacle;
    const { address, mark } = chunk.origin!;
    const isLast = attempt === MOST_ATTEMPTS;
    const what = isLast
      ? 'every address is ignored, since so many are like this one'
      : `the address ${hex(address)} is ignored`;
    mistakes.warn(isLast ? 'origins' : 'origin', new Mistake(`${what}: ${why}`), mark);
    for (const each of isLast ? chunks : [chunk]) each.origin = undefined;
  }
}
