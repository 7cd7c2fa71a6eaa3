// The two networks behind the bit permutations. Each bit of a control value turns on one stage.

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
