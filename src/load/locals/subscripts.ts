// GCC folds `buf[8]` into one offset from the frame pointer, so the code does not show that it is past `buf`.
// The comments of -fverbose-asm do, and `zor cc` keeps what they say in a section.
import { Cursor, type DebugSections } from '../dwarf/cursor.js';

/** Version 1: for each such access, its address in four bytes, and its variable's name with a zero after it. */
export const SUBSCRIPTS_SECTION = '.debug_zor_subscripts_1';

/** As in `sh a5,-48(s0) # tmp85, s.d[20]`. */
const SUBSCRIPTED_ACCESS =
  /^\t[ls][bhw]u?\t\w+,-?\d+\(\w+\)\t+#[^,]*, ([A-Za-z_$][\w$]*)(?:\.\w+)*\[-?\d+\][\w.[\]-]*$/;

/** Takes GCC's assembly, and adds the section. */
export function markSubscripts(assembly: string): string {
  const records: string[] = [];
  const lines = assembly.split('\n').map((line) => {
    const name = SUBSCRIPTED_ACCESS.exec(line)?.[1];
    if (name === undefined) return line;
    const label = `.Lzor_subscript${records.length}`;
    records.push(`\t.4byte\t${label}\n\t.string\t"${name}"\n`);
    return `${label}:${line}`;
  });
  return records.length === 0
    ? assembly
    : `${lines.join('\n')}\n\t.section\t${SUBSCRIPTS_SECTION},"",@progbits\n${records.join('')}`;
}

/** The names, by address. */
export function readSubscripts(sections: DebugSections): Map<number, string> {
  const names = new Map<number, string>();
  for (const cursor = new Cursor(sections(SUBSCRIPTS_SECTION)); !cursor.atEnd;)
    names.set(cursor.unsigned(4), cursor.string());
  return names;
}
