// The drafts' instructions in plain arithmetic on unbounded integers. It shares nothing with src.

const floorDivide = (a, b) => (a - (((a % b) + b) % b)) / b;
const two = (power) => 2n ** BigInt(power);
const magnitude = (value) => (value < 0n ? -value : value);
const parts = (word) => [BigInt.asIntN(16, word), word >> 16n];
const word = ([re, im]) => im * 65536n + BigInt.asUintN(16, re);
const sum = (values) => values.reduce((total, value) => total + value, 0n);
const range = (length) => Array.from({ length }, (_, index) => index);

function spareBits(value, bits) {
  let count = 0;
  while (count < bits - 1 && BigInt.asIntN(bits, value * two(count + 1)) === value * two(count + 1)) count++;
  return count;
}

function polynomialProduct(a, b) {
  let product = 0n;
  for (; b > 0n; b /= 2n, a *= 2n) if (b % 2n === 1n) product ^= a;
  return product;
}

/** Blocks are 16 bytes; the top bit of the first is the coefficient of x^0. */
export function gcmProduct(x, y) {
  const bitsOf = (block) => [...block].flatMap((byte) => [...byte.toString(2).padStart(8, '0')]);
  const polynomial = (block) => BigInt(`0b${bitsOf(block).reverse().join('')}`);
  let product = polynomialProduct(polynomial(x), polynomial(y));
  for (let power = 254n; power >= 128n; power--) {
    if ((product >> power) % 2n === 1n) product ^= (two(128) + 0x87n) << (power - 128n);
  }
  const digits = [...product.toString(2).padStart(128, '0')].reverse().join('');
  return Buffer.from(range(16).map((byte) => parseInt(digits.slice(8 * byte, 8 * byte + 8), 2)));
}

export const xor = (a, b) => a.map((byte, index) => byte ^ b[index]);

// As the draft prints them, with a to v for 10 to 31.
const PATTERNS = [
  '012X345X678X9abXcdeXfghXijkXlmnX',
  '012345XX6789abXXcdefghXXijklmnXX',
  '0101010101010101XXXXXXXXXXXXXXXX',
  '0011223344556677XXXXXXXXXXXXXXXX',
  '012012012012XXXXXXXXXXXXXXXXXXXX',
  '000111222333XXXXXXXXXXXXXXXXXXXX',
  '0123012301230123XXXXXXXXXXXXXXXX',
  '0000111122223333XXXXXXXXXXXXXXXX',
  'vutsrqponmlkjihgfedcba9876543210',
];

const WIDTHS = { b: 8, h: 16, w: 32, pa: 16, c: 32 };

/** `file` holds the 32 registers, `memory` is what rs1 points at, and `x` the value of rs1 or the immediate. */
export class Model {
  accumulators = 0n;
  shifts = Array(1024).fill(0);

  constructor(readonly vlen) {}

  run(mnemonic, state) {
    Object.assign(this, state);
    this.before = Buffer.from(this.file);
    this.active = range(this.vl).filter((i) => !this.masked || (this.before[i >> 3] >> (i % 8)) % 2 === 1);
    const [name, form] = mnemonic.split('.');
    this.form = form;
    const product = /^vds(c?)(mul|mac)(j?)(o?)([ri]?)$/.exec(name);
    const access = /^v([ls])fc(\w+)2(\w+)$/.exec(name);
    if (product) this.multiply(...product.slice(1));
    else if (access?.[1] === 'l') this.load(access[2], access[3]);
    else if (access) this.store(access[3], access[2]);
    else this[name]();
  }

  get(register, i, bits = this.sew) {
    return BigInt(this.before.readIntLE((register * this.vlen + i * bits) / 8, bits / 8));
  }

  set(register, i, value, bits = this.sew) {
    this.file.writeIntLE(Number(BigInt.asIntN(bits, value)), (register * this.vlen + i * bits) / 8, bits / 8);
  }

  each(compute) {
    for (const i of this.active) this.set(this.vd, i, compute(this.get(this.vs2, i), i));
  }

  field(low) {
    return Math.floor(this.vcsr / 2 ** low) % 32;
  }

  round(value, shift) {
    const down = floorDivide(value, two(shift));
    const twiceRest = 2n * (value - down * two(shift));
    if (twiceRest === 0n) return down;
    const isOdd = down % 2n !== 0n;
    const goesUp = [
      twiceRest >= two(shift),
      twiceRest > two(shift) || (twiceRest === two(shift) && isOdd),
      false,
      !isOdd,
    ][this.field(1) % 4];
    return goesUp ? down + 1n : down;
  }

  clip(value, bits = this.sew) {
    if (BigInt.asIntN(bits, value) === value) return value;
    this.vcsr |= 1;
    return value < 0n ? -two(bits - 1) : two(bits - 1) - 1n;
  }

  /** Returns what the accumulator held. */
  changeAccumulator(index, bits, change) {
    const low = BigInt(index * bits);
    const old = BigInt.asIntN(bits, this.accumulators >> low);
    this.accumulators ^= BigInt.asUintN(bits, old ^ this.clip(change(old), bits)) << low;
    return old;
  }

  multiply(isComplex, kind, conjugates, outputs, only) {
    const wanted = !isComplex || only === 'r' ? [0] : only === 'i' ? [1] : [0, 1];
    const productAt = (i) => {
      const [a, b] = [this.get(this.vs2, i), this.get(this.vs1, this.form === 'vs' ? 0 : i)];
      if (!isComplex) return [a * b];
      const [[p, q], [r, s]] = [parts(a), parts(b)];
      return conjugates ? [p * r + q * s, q * r - p * s] : [p * r - q * s, q * r + p * s];
    };
    const element = (valueOf, shift) => {
      const values = wanted.map((part) => this.round(valueOf(part), shift));
      return values.length === 2 ? word(values.map((each) => this.clip(each, 16))) : this.clip(values[0]);
    };
    if (kind === 'mul') return this.each((_, i) => element((part) => productAt(i)[part], this.field(3)));
    const lanes = 1024 / this.sew;
    const change = (lane, part, how) =>
      isComplex
        ? this.changeAccumulator(2 * lane + part, 40, how)
        : this.changeAccumulator(lane, 2.5 * this.sew, how);
    for (const i of this.active) {
      for (const part of wanted)
        change(i % lanes, part, (old) => old + this.round(productAt(i)[part], this.shifts[i]));
    }
    for (const lane of outputs ? range(lanes) : []) {
      if (!this.active.some((i) => i % lanes === lane)) continue;
      this.set(
        this.vd,
        lane,
        element((part) => change(lane, part, () => 0n), this.field(8)),
      );
    }
  }

  vdsmacini() {
    for (const i of this.active) {
      this.shifts[i] = Number(BigInt.asUintN(5, this.form === 'v' ? this.get(this.vs2, i) : BigInt(this.x)));
    }
  }

  load(from, to) {
    const bytes = WIDTHS[from] / 8;
    for (const i of this.active) {
      const value = BigInt(this.memory.readIntLE(i * bytes, bytes));
      const exponent = BigInt.asUintN(4, value >> 12n);
      const part = (bits) => this.round(BigInt.asIntN(6, bits) * 1024n, exponent);
      this.set(this.vd, i, to === 'c' ? word([part(value), part(value >> 6n)]) : value, WIDTHS[to]);
    }
  }

  store(to, from) {
    const compressed = (value) => {
      const exponent = Math.min(
        ...parts(value).map((part) => (part === -32768n ? 0 : spareBits(magnitude(part), 16))),
      );
      const [re, im] = parts(value).map((part) =>
        BigInt.asUintN(6, this.clip(this.round(part * two(exponent), 10), 6)),
      );
      return BigInt.asIntN(16, BigInt(exponent) * 4096n + im * 64n + re);
    };
    const bytes = WIDTHS[to] / 8;
    for (const i of this.active) {
      const value = this.get(this.vd, i, WIDTHS[from]);
      this.memory.writeIntLE(
        Number(to === 'pa' ? compressed(value) : this.clip(value, WIDTHS[to])),
        i * bytes,
        bytes,
      );
    }
  }

  vcpack = () =>
    this.each((a, i) => word([a, this.get(this.vs1, i)].map((part) => this.clip(this.round(part, 16), 16))));
  vcunpackr = () => this.each((a) => parts(a)[0] * 65536n);
  vcunpacki = () => this.each((a) => parts(a)[1] * 65536n);
  vconj = () => this.each((a) => word([parts(a)[0], this.clip(-parts(a)[1], 16)]));
  vlsb = () => this.each((a) => BigInt(spareBits(a, this.sew)));

  vpharot() {
    this.each((a, i) => {
      const steps = this.form === 'v' ? Number(parts(a)[0]) : (this.x & 0xffff) + i * (this.x >>> 16);
      const angle = (Math.PI * (steps % 65536)) / 32768;
      return word(
        [Math.cos(angle), Math.sin(angle)].map((part) => BigInt(Math.min(32767, Math.round(32768 * part)))),
      );
    });
  }

  total(indexes, bits, pick = (value) => value) {
    return this.clip(this.round(sum(indexes.map((i) => pick(this.get(this.vs2, i)))), this.field(8)), bits);
  }

  vdsredsum() {
    if (this.vl > 0) this.set(this.vd, 0, this.total(this.active));
  }

  vdscredsum() {
    if (this.vl > 0)
      this.set(this.vd, 0, word([0, 1].map((part) => this.total(this.active, 16, (a) => parts(a)[part]))));
  }

  vdsredsumn() {
    const runOf = (i) => (this.x >>> 0 > 20 ? 0 : i >> this.x);
    for (const run of new Set(range(this.vl).map(runOf))) {
      this.set(this.vd, run, this.total(this.active.filter((i) => runOf(i) === run)));
    }
  }

  extreme(choose, marker) {
    const values = this.active.map((i) => Number(this.get(this.vs2, i)));
    const found = this.active[values.indexOf(choose(...values))];
    if (found === undefined) return;
    this.set(this.vd, 0, this.get(this.vs2, found));
    this.set(this.vd, 1, this.get(this.vs1, found));
    this.set(this.vs1, found, marker);
    this.set(this.vs2, found, marker);
  }

  vredmaxi = () => this.extreme(Math.max, -two(this.sew - 1));
  vredmini = () => this.extreme(Math.min, two(this.sew - 1) - 1n);

  vperm() {
    const pattern = PATTERNS[this.x];
    this.each((_, i) => (pattern[i] === 'X' ? 0n : this.get(this.vs2, parseInt(pattern[i], 32))));
  }

  funnel(keep) {
    const count = (this.vlen * this.lmul) / this.sew;
    const kept = keep(
      [this.vs1, this.vs2].flatMap((register) => range(count).map((i) => this.get(register, i))),
      count,
    );
    this.each((_, i) => kept[i]);
  }

  vfsl = () => this.funnel((both, count) => [...Array(this.field(13)), ...both].slice(count));
  vfsr = () => this.funnel((both) => both.slice(this.field(13)));

  carryLess(shift) {
    const other = (i) => (this.form === 'vx' ? BigInt(this.x) : this.get(this.vs1, i));
    this.each((a, i) => polynomialProduct(BigInt.asUintN(32, a), BigInt.asUintN(32, other(i))) >> shift);
  }

  vclmul = () => this.carryLess(0n);
  vclmulh = () => this.carryLess(32n);

  hash(adds) {
    const at = (register, j) => (register * this.vlen) / 8 + 16 * j;
    const block = (register, j) => this.before.subarray(at(register, j), at(register, j + 1));
    for (const j of range(this.vl / 4)) {
      const y = adds ? xor(block(this.vd, j), block(this.vs1, j)) : block(this.vd, j);
      gcmProduct(y, block(this.vs2, this.form === 'vs' ? 0 : j)).copy(this.file, at(this.vd, j));
    }
  }

  vghsh = () => this.hash(true);
  vgmul = () => this.hash(false);
}
