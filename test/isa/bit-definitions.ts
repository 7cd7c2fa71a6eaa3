// What each draft instruction computes, one bit at a time, with none of the product's masks or networks.
// Operands are rs1, rs2 (or the constant) and rs3.
const POSITIONS = Array.from({ length: 32 }, (_, i) => i);
const bit = (value, i) => (value >>> i) & 1;
const word = (bitAt) => POSITIONS.reduce((value, i) => value | (Number(bitAt(i)) << i), 0);
const ones = (value) => POSITIONS.filter((i) => bit(value, i));

/** Follows bit i back through the stages, last one first. */
function shuffled(value, control, stagesBackwards) {
  const swapIndexBits = (i, k) => (bit(control, k) && bit(i, k) !== bit(i, k + 1) ? i ^ (3 << k) : i);
  return word((i) => bit(value, stagesBackwards.reduce(swapIndexBits, i)));
}

function crossbar(width) {
  return (a, b) =>
    word((i) => {
      const index = word((k) => k < width && bit(b, i - (i % width) + k));
      return index < 32 / width && bit(a, index * width + (i % width));
    });
}

/** The remainder of a polynomial division, on coefficients in reflected order. */
function crc(normalPolynomial, count) {
  return (a) => {
    const coefficients = Array.from({ length: 32 + count }, (_, i) => (i < 32 ? bit(a, i) : 0));
    for (let i = 0; i < count; i++) {
      if (coefficients[i]) for (const k of ones(normalPolynomial)) coefficients[i + 32 - k] ^= 1;
    }
    return word((i) => coefficients[count + i]);
  };
}

const carryLess = (low) => (a, b) =>
  word((i) => ones(b).filter((k) => i + low - k >= 0 && i + low - k < 32 && bit(a, i + low - k)).length % 2);
const pairBit = (high, low, i) => bit(i & 32 ? high : low, i & 31);

function isLess(a, b, signed) {
  const top = ones(a ^ b).at(-1);
  return top !== undefined && bit(signed && top === 31 ? a : b, top) === 1;
}

const common = {
  clz: (a) => 31 - (ones(a).at(-1) ?? -1),
  ctz: (a) => ones(a)[0] ?? 32,
  count: (a) => ones(a).length,
  rol: (a, b) => word((i) => bit(a, (i - b) & 31)),
  ror: (a, b) => word((i) => bit(a, (i + b) & 31)),
  grev: (a, b) => word((i) => bit(a, i ^ (b & 31))),
  rev8: (a) => word((i) => bit(a, 24 - (i & 24) + (i & 7))),
  andNot: (a, b) => word((i) => bit(a, i) && !bit(b, i)),
  same: (a, b) => word((i) => bit(a, i) === bit(b, i)),
  gather: (a, b, _, from = ones(b)) => word((i) => i < from.length && bit(a, from[i])),
  scatter: (a, b, _, to = ones(b)) => word((i) => bit(b, i) && bit(a, to.indexOf(i))),
};

const permutations = {
  rol: common.rol,
  ror: common.ror,
  grev: common.grev,
  slo: (a, b) => word((i) => i < (b & 31) || bit(a, i - (b & 31))),
  sro: (a, b) => word((i) => i + (b & 31) > 31 || bit(a, i + (b & 31))),
  shfl: (a, b) => shuffled(a, b, [0, 1, 2, 3]),
  unshfl: (a, b) => shuffled(a, b, [3, 2, 1, 0]),
};

const zbt = {
  cmix: (a, b, c) => word((i) => bit(bit(b, i) ? a : c, i)),
  cmov: (a, b, c) => word((i) => bit(ones(b).length > 0 ? a : c, i)),
  fsl: (a, b, c) => word((i) => pairBit(a, c, i + 32 - b)),
  fsr: (a, b, c) => word((i) => pairBit(c, a, i + b)),
};

/** A form with a constant, such as `grevi`, is listed under its register form. */
export const BIT_DEFINITIONS = {
  zbt,
  zbp: {
    ...permutations,
    andn: common.andNot,
    orn: (a, b) => word((i) => bit(a, i) || !bit(b, i)),
    xnor: common.same,
    rev8: common.rev8,
    brev8: (a) => word((i) => bit(a, (i & 24) + 7 - (i & 7))),
    zip: (a) => word((i) => bit(a, (i >> 1) + 16 * (i & 1))),
    unzip: (a) => word((i) => bit(a, 2 * (i & 15) + (i >> 4))),
    'orc.b': (a) => word((i) => ones(a).some((k) => k >> 3 === i >> 3)),
    'zext.h': (a) => word((i) => i < 16 && bit(a, i)),
    gorc: (a, b, _, set = ones(a)) => word((i) => set.some((k) => ((k ^ i) & ~b) === 0)),
    pack: (a, b) => word((i) => (i < 16 ? bit(a, i) : bit(b, i - 16))),
    packu: (a, b) => word((i) => (i < 16 ? bit(a, i + 16) : bit(b, i))),
    packh: (a, b) => word((i) => i < 16 && (i < 8 ? bit(a, i) : bit(b, i - 8))),
    'xperm.n': crossbar(4),
    'xperm.b': crossbar(8),
    'xperm.h': crossbar(16),
  },
  xbdraft: {
    ...permutations,
    ...zbt,
    clz: common.clz,
    ctz: common.ctz,
    pcnt: common.count,
    andc: common.andNot,
    andn: (a, b) => word((i) => !(bit(a, i) && bit(b, i))),
    orn: (a, b) => word((i) => !(bit(a, i) || bit(b, i))),
    xorn: common.same,
    bext: common.gather,
    bdep: common.scatter,
    min: (a, b) => (isLess(a, b, true) ? a : b),
    max: (a, b) => (isLess(a, b, true) ? b : a),
    minu: (a, b) => (isLess(a, b, false) ? a : b),
    maxu: (a, b) => (isLess(a, b, false) ? b : a),
    clmul: carryLess(0),
    clmulh: carryLess(32),
    'crc32.b': crc(0x04c11db7, 8),
    'crc32.h': crc(0x04c11db7, 16),
    'crc32.w': crc(0x04c11db7, 32),
    'crc32c.b': crc(0x1edc6f41, 8),
    'crc32c.h': crc(0x1edc6f41, 16),
    'crc32c.w': crc(0x1edc6f41, 32),
  },
  xbmi: {
    parity: (a) => ones(a).length % 2,
    bswap: common.rev8,
    rotl: common.rol,
    rotr: common.ror,
    popcnt: common.count,
    clz: common.clz,
    ctz: common.ctz,
    brev: common.grev,
    pext: common.gather,
    pdep: common.scatter,
  },
};
