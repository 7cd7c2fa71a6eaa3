import { InputError } from './input-error.js';

/** Windows-1252 differs from Latin-1 only from 0x80 to 0x9f. Some Node releases decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAMPLE_BYTES = 4096;

/** Without a byte-order mark, UTF-16 shows itself by the zero bytes of its ASCII characters. */
function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const sampled = Math.min(bytes.length, SAMPLE_BYTES);
  for (let i = 0; i < sampled; i++) if (bytes[i] === 0) zeros[i & 1]++;
  if (Math.max(...zeros) * 8 <= sampled || bytes.length % 2 !== 0) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decodeBytes(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder('latin1')
      .decode(marked ? bytes.subarray(3) : bytes)
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

function looksBinary(text: string): boolean {
  if (text.includes('\0')) return true;
  const sampled = Math.min(text.length, SAMPLE_BYTES);
  let controls = 0;
  for (let i = 0; i < sampled; i++) {
    const code = text.charCodeAt(i);
    if (code < 9 || (code > 13 && code < 32 && code !== 27)) controls++;
  }
  return controls > 2 && controls * 20 > sampled;
}

/**
 * The text of a file in UTF-8 or UTF-16, with or without a byte-order mark, or in Windows-1252. Every line
 * ending becomes `\n`. Text that is already decoded gets the same cleaning.
 */
export function decodeText(content: Uint8Array | string, fileName: string): string {
  let text = typeof content === 'string' ? content : decodeBytes(content);
  if (looksBinary(text)) {
    throw new InputError({
      file: fileName,
      message: 'this is a binary file, not text',
      hint: 'text must be UTF-8, UTF-16 or Windows-1252',
    });
  }
  // Joining files leaves byte-order marks in the middle, and DOS tools end a file with Ctrl-Z.
  if (text.includes('\ufeff')) text = text.replace(/^\ufeff+/gm, '');
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.includes('\r') ? text.replace(/\r(?:\r?\n)?/g, '\n') : text;
}
