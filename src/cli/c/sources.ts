// The files of a C build: what each one is, and how GCC gets it.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { decodeText } from '../../text/decode-text.js';
import { InputError } from '../../text/input-error.js';
import { readInput } from '../input-files.js';
import type { Request } from './request.js';

export interface Input {
  readonly file: string;
  readonly bytes: Uint8Array;
  /** As `-x` names it. Absent for a file that goes straight to the linker. */
  readonly language?: string;
}

const LANGUAGES: Readonly<Record<string, string | undefined>> = {
  '.c': 'c',
  '.i': 'cpp-output',
  '.s': 'assembler',
  '.asm': 'assembler',
  '.S': 'assembler-with-cpp',
  '.sx': 'assembler-with-cpp',
};

const LINKER_INPUT = /^(\x7fELF|!<arch>|!<thin>)/;

/** GCC takes `-name` as an option and `@name` as a file of options. */
export const asPath = (path: string): string => (/^[-@=$]/.test(path) || path === '' ? `./${path}` : path);

export function readSource(file: string, position: number, { languages, stage }: Request): Input {
  const bytes = file === '-' ? readFileSync(0) : readInput(file);
  const named = languages.findLast((flag) => flag.position <= position)?.words[0] ?? 'none';
  if (named !== 'none') return { file, bytes, language: named };
  if (LINKER_INPUT.test(Buffer.from(bytes.subarray(0, 8)).toString('latin1'))) return { file, bytes };

  const extension = extname(file);
  const isHeader = /^\.h$/i.test(extension);
  const onlyReads = ['-E', '-M', '-MM', '-fsyntax-only'].includes(stage ?? '');
  const language = LANGUAGES[extension] ?? LANGUAGES[extension.toLowerCase()];
  if (language || (onlyReads && (isHeader || file === '-')))
    return { file, bytes, language: language ?? 'c' };
  const hint = isHeader
    ? 'a header is found through #include; name its folder with -I'
    : 'put -x c before a C file with another name';
  throw new InputError({ file, message: 'a C program is built from .c, .s, .S, .o and .a files', hint });
}

/** GCC reads only UTF-8, so it gets a copy of any other source, which keeps the original's name in messages. */
export function sourceArguments({ file, bytes, language = 'none' }: Input, copy: string): string[] {
  if (file === '-') return ['-x', language, '-'];
  const text = decodeText(bytes, file);
  const asItIs = Buffer.from(bytes).toString().replaceAll('\r\n', '\n') === text;
  if (asItIs) return ['-x', language, asPath(file)];
  writeFileSync(copy, `#${language === 'c' ? 'line' : ''} 1 ${JSON.stringify(file)}\n${text}`);
  return ['-iquote', asPath(dirname(file)), '-x', language, copy];
}

/** Reads the files that a rule for make depends on, as no output may replace a file that has been read. */
export function guardIncluded(ruleFile: string): string {
  const rule = existsSync(ruleFile) ? readFileSync(ruleFile, 'utf8') : '';
  for (const [word] of rule.slice(rule.search(/:\s/) + 1).matchAll(/(?:\\[ \t]|[^ \t\r\n])+/g)) {
    const path = word.replace(/\\([ \t#:])/g, '$1').replaceAll('$$', '$');
    if (existsSync(path) && statSync(path).isFile()) readInput(path);
  }
  return rule;
}
