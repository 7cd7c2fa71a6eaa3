// Bit permutations that several extensions share. Each bit of a control value turns on one stage of a network.

/** The lower partner of every pair of bits that are 1, 2, 4, 8 and 16 apart. */
const BUTTERFLY = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];

/** The second quarter of every group of 4, 8, 16 and 32 bits. */
const SHUFFLE = [0x22222222, 0x0c0c0c0c, 0x00f000f0, 0x0000ff00];

/** Swaps the bits under `mask` with those `distance` above them. */
function swap(value: number, mask: number, distance: number): number {
  const differing = ((value >>> distance) ^ value) & mask;
  return value ^ differing ^ (differing << distance);
}

/** Bit i moves to bit i ^ control. */
export function reverse(value: number, control: number): number {
  for (let stage = 0; stage < 5; stage++) {
    if (control & (1 << stage)) value = swap(value, BUTTERFLY[stage], 1 << stage);
  }
  return value;
}

/** As `reverse`, but each stage ORs a bit with its partner. */
export function orCombine(value: number, control: number): number {
  for (let stage = 1; stage < 32; stage *= 2) value |= reverse(value, control & stage);
  return value;
}

export function shuffle(value: number, control: number): number {
  for (let stage = 3; stage >= 0; stage--) {
    if (control & (1 << stage)) value = swap(value, SHUFFLE[stage], 1 << stage);
  }
  return value;
}

export function unshuffle(value: number, control: number): number {
  for (let stage = 0; stage < 4; stage++) {
    if (control & (1 << stage)) value = swap(value, SHUFFLE[stage], 1 << stage);
  }
  return value;
}

/** The bits of `value` under `mask`, packed at the low end. */
export function gather(value: number, mask: number): number {
  let result = 0;
  for (let to = 1; mask !== 0; mask &= mask - 1, to <<= 1) if (value & mask & -mask) result |= to;
  return result;
}

/** The low bits of `value`, spread out under `mask`. */
export function scatter(value: number, mask: number): number {
  let result = 0;
  for (let from = 1; mask !== 0; mask &= mask - 1, from <<= 1) if (value & from) result |= mask & -mask;
  return result;
}
