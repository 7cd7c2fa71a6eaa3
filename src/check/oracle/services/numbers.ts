// Numbers as Java and C read and print them.

const view = new DataView(new ArrayBuffer(8));

export const singleOf = (bits: number): number => (view.setInt32(0, bits), view.getFloat32(0));
export const bitsOfSingle = (value: number): number => (view.setFloat32(0, value), view.getInt32(0));
export const doubleOf = (low: number, high: number): number => (
  view.setInt32(0, high),
  view.setInt32(4, low),
  view.getFloat64(0)
);
export const bitsOfDouble = (value: number): [number, number] => (
  view.setFloat64(0, value),
  [view.getInt32(4), view.getInt32(0)]
);

/** Of the single nearest to the double and its two neighbours, the one nearest to the digits; in a tie the even one. */
function nearestSingle(digits: string): number {
  const [, whole, fraction = '', exponent = '0'] = /^(\d*)(?:\.(\d*))?(?:e(.*))?$/i.exec(digits)!;
  const power = Number(exponent) - fraction.length;
  const [above, below] = [power, -power].map((each) => 10n ** BigInt(Math.max(0, each)));
  const distance = (bits: number): bigint => {
    const units =
      BigInt((bits & 0x7fffff) | (bits >> 23 ? 0x800000 : 0)) << BigInt(Math.max(0, (bits >> 23) - 1));
    return (units * below - ((BigInt(whole + fraction) * above) << 149n)) ** 2n;
  };
  const near = bitsOfSingle(Number(digits));
  const candidates = [near - 1, near, near + 1].filter((bits) => bits >= 0 && bits <= 0x7f800000);
  return singleOf(candidates.sort((a, b) => Number(distance(a) - distance(b)) || (a & 1) - (b & 1))[0]);
}

export type NumberKind = 'integer' | 'single' | 'double';

/** Undefined for text that Java refuses. */
export function readLikeJava(text: string, kind: NumberKind): number | undefined {
  const [sign, rest] = [text[0] === '-' ? -1 : 1, text.replace(/^[-+]/, '')];
  if (kind === 'integer')
    return /^\d+$/.test(rest) && Number(rest) < 2 ** 31 + Number(sign < 0) ? sign * Number(rest) : undefined;
  if (rest === 'NaN' || rest === 'Infinity') return sign * Number(rest);
  const digits = rest.replace(/[fd]$/i, '');
  if (!/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(digits)) return undefined;
  return sign * (kind === 'single' ? nearestSingle(digits) : Number(digits));
}

/** The digits with a point after the first `1 + exponent`, and no more zeros than that takes. */
function withPoint(digits: string, exponent: number): [whole: string, fraction: string] {
  const padded = '0'.repeat(Math.max(0, -exponent)) + digits.padEnd(exponent + 1, '0');
  const point = Math.max(0, exponent) + 1;
  return [padded.slice(0, point), padded.slice(point).replace(/0+$/, '')];
}

function decimal(size: number, count: number): [digits: string, exponent: number] {
  const [mantissa, exponent] = size.toExponential(count - 1).split('e');
  return [mantissa.replace('.', ''), Number(exponent)];
}

const signOf = (value: number): string => (value < 0 || Object.is(value, -0) ? '-' : '');

export function printLikeJava(value: number, kind: NumberKind): string {
  if (!Number.isFinite(value)) return `${value}`;
  let count = 2;
  while (readLikeJava(Math.abs(value).toExponential(count - 1), kind) !== Math.abs(value)) count++;
  const [digits, exponent] = decimal(Math.abs(value), count);
  const isPlain = exponent >= -3 && exponent < 7;
  const [whole, fraction] = withPoint(digits, isPlain ? exponent : 0);
  return `${signOf(value)}${whole}.${fraction || '0'}${isPlain ? '' : `E${exponent}`}`;
}

/** As `%g`, but zero has no sign. */
export function printLikeC(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : `${signOf(value)}inf`;
  const [digits, exponent] = decimal(Math.abs(value), 6);
  const isPlain = exponent >= -4 && exponent < 6;
  const power = isPlain ? '' : `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return `${signOf(value || 0)}${withPoint(digits, isPlain ? exponent : 0)
    .filter(Boolean)
    .join('.')}${power}`;
}
