import { didYouMean } from '../../text/suggest.js';
import type { Chunk } from '../chunk.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';
import type { Directive, Directives } from './directive.js';

/** A larger number after `.data` or `.text` is an address in the manner of RARS. */
const LAST_SUBSECTION = 8191;
const OPTIONS = [
  'rvc',
  'norvc',
  'push',
  'pop',
  'arch',
  'pic',
  'nopic',
  'relax',
  'norelax',
  'csr-check',
  'no-csr-check',
];

function namedSection(unit: Unit, scanner: Scanner): Chunk {
  const at = scanner.position;
  const match = /^(?:"([^"]+)"|([^\s,"]+))(?:\s*,?\s*"([^"]*)")?\s*(?:,.*)?$/s.exec(scanner.rest());
  if (!match)
    throw new Mistake('expected a section\'s name, and perhaps its flags: .section .name, "aw"', at);
  return unit.sections.named(match[1] ?? match[2], match[3]);
}

function shorthand(name: string): Directive {
  return (unit, scanner) => {
    const number = scanner.atEnd ? 0 : unit.integerBetween(scanner, 'the subsection', 0, 2 ** 32);
    const { sections, mark } = unit;
    unit.enter(
      number > LAST_SUBSECTION
        ? sections.at(name, { address: number, mark })
        : sections.named(name, undefined, number),
    );
  };
}

/** Follows an ISA string, or a list of changes such as `+c, -zbb`. */
function followArchitecture(unit: Unit, text: string): void {
  for (const item of text.toLowerCase().split(/[\s,]+/)) {
    if (item.startsWith('rv64')) {
      throw new Mistake(
        'this source is for 64-bit RISC-V',
        undefined,
        'compile with -march=rv32im -mabi=ilp32',
      );
    }
    if (item.startsWith('rv32')) unit.compressing = /^rv32[^zxs]*c|_(c|zca)(\d|_|$)/.test(item);
    else if (/^[-+](c|zca)(\d|$)/.test(item)) unit.compressing = item[0] === '+';
  }
}

function option(unit: Unit, scanner: Scanner): void {
  const at = scanner.position;
  const text = scanner.rest();
  const [name] = text.toLowerCase().split(/[\s,]/, 1);
  if (!OPTIONS.includes(name))
    throw new Mistake(`unknown option ${quoted(name)}`, at, didYouMean(name, OPTIONS));
  if (name === 'rvc' || name === 'norvc') unit.compressing = name === 'rvc';
  else if (name === 'arch') followArchitecture(unit, text);
  else if (name === 'push') unit.savedOptions.push(unit.compressing);
  else if (name === 'pop') {
    if (unit.savedOptions.length === 0) throw new Mistake("'.option pop' has no '.option push' before it");
    unit.compressing = unit.savedOptions.pop()!;
  }
  unit.compressing &&= unit.assembly.set.has('c');
}

export const SECTIONS: Directives = {
  ...Object.fromEntries(
    ['.text', '.data', '.rodata', '.bss', '.sdata', '.sbss'].map((it) => [it, shorthand(it)]),
  ),
  '.section': (unit, scanner) => unit.enter(namedSection(unit, scanner)),
  '.subsection': (unit, scanner) =>
    unit.enter(unit.sections.subsection(unit.integerBetween(scanner, 'the subsection', 0, LAST_SUBSECTION))),
  '.previous': (unit) => unit.enter(unit.sections.previous),
  '.pushsection'(unit, scanner) {
    unit.sections.stack.push([unit.sections.previous, unit.chunk]);
    unit.enter(namedSection(unit, scanner));
  },
  '.popsection'(unit) {
    const saved = unit.sections.stack.pop();
    if (!saved) throw new Mistake("'.popsection' has no '.pushsection' before it");
    for (const chunk of saved) unit.enter(chunk);
  },
  '.option': option,
  '.attribute'(unit, scanner) {
    const architecture = /^(?:(?:Tag_RISCV_)?arch|5)\s*,\s*"(.*)"/.exec(scanner.rest());
    if (architecture) followArchitecture(unit, architecture[1]);
    unit.compressing &&= unit.assembly.set.has('c');
  },
};
