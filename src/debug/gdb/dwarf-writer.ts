// The pieces of DWARF, as lists of bytes.

export const word = (value: number): number[] => [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff);

export const text = (string: string): number[] => [...new TextEncoder().encode(string), 0];

/** The signed form. For a number that is not negative, it reads as the unsigned form too. */
export function leb(value: number): number[] {
  const rest = Math.floor(value / 128);
  return rest === (value & 0x40 ? -1 : 0) ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...leb(rest)];
}

/** With its length in front. */
export const sized = (body: readonly number[]): number[] => word(body.length).concat(body);
