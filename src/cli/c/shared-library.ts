// Nothing is loaded at run time, so a shared library is an object file that links as one would.
import { readFileSync } from 'node:fs';
import { ElfFile } from '../../load/elf/elf-file.js';
import { GLOBAL_BINDING, SectionType, Size } from '../../load/elf/format.js';
import type { Compiler } from './toolchain.js';

const WEAK_BINDING = 2;
const [INFO, SECTION] = [12, 14];

export const isSharedLibrary = (path: string): boolean => /\.so(\.\d+)*$/.test(path);

/** Its hidden symbols become its own, and the others give way to those of the program. */
export async function asSharedLibrary(object: string, compiler: Compiler): Promise<Uint8Array> {
  const failure = { message: 'objcopy could not make the library' };
  await compiler.objcopy(['--localize-hidden', object], failure);

  // objcopy's --weaken would also let a missing function through, as null.
  const bytes = new Uint8Array(readFileSync(object));
  const { sections } = new ElfFile(bytes, object, true);
  const table = sections.find(({ type }) => type === SectionType.Symbols)?.bytes ?? new Uint8Array(0);
  for (let at = 0; at < table.length; at += Size.Symbol) {
    const section = table[at + SECTION] | (table[at + SECTION + 1] << 8);
    if (table[at + INFO] >> 4 === GLOBAL_BINDING && section > 0 && section < sections.length)
      table[at + INFO] = (WEAK_BINDING << 4) | (table[at + INFO] & 0xf);
  }
  return bytes;
}
