// The framing of GDB's remote protocol. A string here holds one byte in each character.

/** The most that GDB is told to send at once. */
export const PACKET_BYTES = 0x4000;

const INTERRUPT = '\x03';

export type Received =
  | { readonly kind: 'packet'; readonly text: string }
  | { readonly kind: 'damaged' | 'too-long' | 'resend' | 'interrupt' };

export const byteHex = (byte: number): string => byte.toString(16).padStart(2, '0');
export const toHex = (bytes: Iterable<number>): string => Array.from(bytes, byteHex).join('');
export const textToHex = (text: string): string => toHex(new TextEncoder().encode(text));

export const fromHex = (digits: string): Uint8Array =>
  Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));

export const toBinary = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
export const fromBinary = (text: string): Uint8Array =>
  Uint8Array.from(text, (character) => character.charCodeAt(0));

const flipped = (character: string): string => String.fromCharCode(character.charCodeAt(0) ^ 0x20);
const checksum = (text: string): string =>
  byteHex(fromBinary(text).reduce((sum, byte) => sum + byte, 0) & 0xff);

export function frame(text: string): Uint8Array {
  const escaped = text.replace(/[#$*}]/g, (character) => `}${flipped(character)}`);
  return fromBinary(`$${escaped}#${checksum(escaped)}`);
}

/** Takes the stream in pieces of any size. */
export class PacketReader {
  private body?: string;
  private sum?: string;

  *read(bytes: Uint8Array): Generator<Received> {
    for (const character of toBinary(bytes)) {
      if (character === '$') {
        [this.body, this.sum] = ['', undefined];
      } else if (this.body === undefined) {
        if (character === INTERRUPT) yield { kind: 'interrupt' };
        else if (character === '-') yield { kind: 'resend' };
      } else if (this.sum === undefined) {
        if (character === '#') this.sum = '';
        else if (this.body.length <= PACKET_BYTES) this.body += character;
      } else if ((this.sum += character).length === 2) {
        const { body, sum } = this;
        this.body = undefined;
        if (body.length > PACKET_BYTES) yield { kind: 'too-long' };
        else if (sum.toLowerCase() !== checksum(body)) yield { kind: 'damaged' };
        else yield { kind: 'packet', text: body.replace(/}(.)/gs, (_, escaped: string) => flipped(escaped)) };
      }
    }
  }
}
