import { once } from '../../isa/define.js';
import { rawInstruction } from '../instructions/raw.js';
import { relocate } from '../instructions/reloc-directive.js';
import { CODE_OBJECTS } from './code-objects.js';
import { CONDITIONS, CONTROL } from './control.js';
import { DATA, LISTS } from './data.js';
import type { Directive, Directives } from './directive.js';
import { SECTIONS } from './sections.js';
import { SYMBOLS } from './symbols.js';

export interface DirectiveEntry {
  readonly run: Directive;
  readonly isCondition: boolean;
  readonly isList: boolean;
}

const ignore: Directive = (_, scanner) => void scanner.rest();

/** These speak to debuggers, dynamic linkers and listings. */
const IGNORED: Directives = {
  '.file .loc .loc_mark_labels .ident .func .endfunc .addrsig .addrsig_sym .variant_cc': ignore,
  '.symver .gnu_attribute .stabs .stabn .stabd .line .version': ignore,
  '.hidden .protected .internal .list .nolist .title .sbttl .psize .eject .print .warning': ignore,
};

const CALL_FRAME_INFORMATION = { run: ignore, isCondition: false, isList: false };

const table = once(() => {
  const entries = new Map<string, DirectiveEntry>();
  const groups = [LISTS, DATA, SECTIONS, SYMBOLS, CONDITIONS, CONTROL, CODE_OBJECTS, IGNORED];
  for (const group of [...groups, { '.insn': rawInstruction, '.reloc': relocate }]) {
    for (const [names, run] of Object.entries(group)) {
      const entry = { run, isCondition: group === CONDITIONS, isList: group === LISTS };
      for (const name of names.split(' ')) entries.set(name, entry);
    }
  }
  return entries;
});

export function directiveNamed(name: string): DirectiveEntry | undefined {
  return table().get(name) ?? (name.startsWith('.cfi_') ? CALL_FRAME_INFORMATION : undefined);
}

export function directiveNames(): string[] {
  return [...table().keys()];
}
