import { describe, expect, it } from 'vitest';
import { decodeText } from '../../src/text/decode-text.js';

const TEXT = 'li a0, 1 # “größer” €\nret\n';
const WINDOWS_1252 = Buffer.from('li a0, 1 # \x93größer\x94 \x80\nret\n', 'latin1');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
    ['Windows-1252', WINDOWS_1252],
    ['CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
    ['CR CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
    ['a closing Ctrl-Z', Buffer.from(`${TEXT}\x1a`)],
    ['a string with a mark', `\ufeff${TEXT}`],
  ])('reads %s', (_, content) => expect(decodeText(content, 'x')).toBe(TEXT));

  it.each([
    ['zeros', new Uint8Array(64)],
    ['every byte', Uint8Array.from({ length: 256 }, (_, i) => i)],
    ['control codes', Uint8Array.from({ length: 255 }, (_, i) => i + 1)],
  ])('refuses %s', (_, bytes) =>
    expect(() => decodeText(bytes, 'x.s')).toThrow('x.s: error: this is a binary'),
  );
});
