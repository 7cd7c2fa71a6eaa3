// Numbers as Java reads and prints them, since RARS is written in it.

const DECIMAL = /^([-+]?)(?:(NaN|Infinity)|((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)[fFdD]?)$/;

export function parseJavaInteger(text: string): number | undefined {
  const value = /^[-+]?\d+$/.test(text) ? Number(text) : NaN;
  return (value | 0) === value ? value | 0 : undefined;
}

/** Rounding to a double first may land midway between two floats. The digits then say which is nearer. */
function nearestFloat(digits: string): number {
  const double = Number(digits);
  const float = Math.fround(double);
  const other = 2 * double - float;
  if (float === double || !Number.isFinite(other) || Math.fround(other) !== other) return float;
  const [mantissa, exponent = '0'] = digits.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const power = BigInt(Number(exponent) - fraction.length);
  // The least float is 2^-149, so this makes every midpoint whole.
  const written = (BigInt(whole + fraction) << 150n) * (power > 0 ? 10n ** power : 1n);
  const midpoint = BigInt(double * 2 ** 150) * (power < 0 ? 10n ** -power : 1n);
  return written === midpoint ? float : (written > midpoint ? Math.max : Math.min)(float, other);
}

export function parseJavaFloat(text: string, isSingle: boolean): number | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, special, digits] = match;
  const size = special ? Number(special) : isSingle ? nearestFloat(digits) : Number(digits);
  return sign === '-' ? -size : size;
}

/** The fewest digits that tell a number from its neighbours, and at least two. */
function shortest(size: number, isSingle: boolean): string {
  if (!isSingle) return size.toExponential().includes('.') ? size.toExponential() : size.toExponential(1);
  let decimals = 1;
  while (nearestFloat(size.toExponential(decimals)) !== size) decimals++;
  return size.toExponential(decimals);
}

export function javaText(value: number, isSingle: boolean): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  const digits = shortest(size, isSingle);
  const [mantissa, exponent] = digits.split('e');
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e7);
  const text = isPlain ? String(Number(digits)).replace(/^\d+$/, '$&.0') : `${mantissa}E${Number(exponent)}`;
  return value < 0 || Object.is(value, -0) ? `-${text}` : text;
}
