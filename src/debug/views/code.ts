import type { CodeBlock } from '../../core/code-block.js';
import { disassemble } from '../../isa/disassemble.js';
import type { Machine } from '../../run/machine.js';
import type { Place } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { printableLine } from '../../text/printable.js';
import { lastAtOrBelow } from '../../text/search.js';
import { isCompiled } from '../motion/locations.js';
import type { Session } from '../session.js';
import { span, type Item, type Listing, type Span, type Style } from './text.js';

export interface CodeListing extends Listing {
  readonly title: string;
  /** The index of the item that runs next, or −1. */
  readonly current: number;
}

const LONGEST_LINE = 400;
const NARROW_COLUMNS = 54;
const ROOMY_COLUMNS = 84;
const STRING = String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'`;
const C_KEYWORDS =
  'break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|int|long|return|short|' +
  'signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while';

/** The groups are comments, strings, labels or preprocessor words, and mnemonics or keywords. */
const ASSEMBLY = new RegExp(
  String.raw`(#.*|//.*)|(${STRING})|(^\s*[\w.$@]+:)|((?<=^\s*(?:[\w.$@]+:\s*)?)[\w.]+)`,
  'g',
);
const C = new RegExp(
  String.raw`(//.*|/\*.*?(?:\*/|$)|^\s*\*(?: .*|/)?$)|(${STRING})|(^\s*#\w+)|\b(${C_KEYWORDS})\b`,
  'g',
);
const GROUP_STYLES: readonly Style[] = ['faint', 'good', 'code', 'accent'];

function highlighted(text: string, syntax: RegExp, plain?: Style): Span[] {
  const spans: Span[] = [];
  let done = 0;
  for (const match of text.matchAll(syntax)) {
    const style = GROUP_STYLES[match.slice(1).findIndex((group) => group !== undefined)];
    spans.push(
      span(text.slice(done, match.index), plain),
      span(match[0], style === 'faint' ? style : (plain ?? style)),
    );
    done = match.index + match[0].length;
  }
  return [...spans, span(text.slice(done), plain)];
}

function margin({ state }: Session, label: string, current: boolean, marked: boolean): Span[] {
  const faulted = state.status === 'faulted';
  return [
    span(marked ? '●' : ' ', 'alarm'),
    span(label, current ? 'strong' : 'faint'),
    span(current ? (faulted ? ' ✖ ' : ' ▶ ') : '   ', faulted ? 'alarm' : 'changed'),
  ];
}

const currentStyle = ({ state }: Session): Style => (state.status === 'faulted' ? 'alarm' : 'changed');

export function instructionText({ hart, sourceMap }: Machine, address: number): string | undefined {
  const decoded = hart.decodeAt(address | 0);
  return (
    decoded &&
    disassemble(decoded, { address, friendly: true, nameOf: (target) => sourceMap.labelAt(target) })
  );
}

/** The narrower the pane, the more of the source's white space goes, to fit more of each line. */
function squeezed(line: string, compiled: boolean, columns: number): string {
  if (columns >= ROOMY_COLUMNS) return line;
  if (compiled) return line.replace(/^( {2,})\1/, '$1');
  return columns < NARROW_COLUMNS ? line.replace(/(^ {2}| ) +/g, '$1') : line.replace(/ {1,8}( #)/, '$1');
}

export function sourceListing(session: Session, columns = Infinity): CodeListing | undefined {
  const { machine, triggers } = session;
  const { sourceMap } = machine;
  const { file: name, line = 0 } = shownPlace(machine);
  const file = sourceMap.program.files.findIndex((each) => each.name === name && each.text !== undefined);
  if (name === undefined || file < 0) return undefined;
  const lines = sourceMap.linesOf(file);
  const count = lines.length - Number(lines.at(-1) === '');
  const marked = triggers.addresses
    .map((address) => machine.place(address))
    .filter((place) => place.file === name);
  const compiled = isCompiled(name);
  const item = (index: number): Item => {
    const whole = printableLine(lines[index].slice(0, LONGEST_LINE).trimEnd());
    const current = index + 1 === line;
    const number = String(index + 1).padStart(String(count).length);
    const left = margin(
      session,
      number,
      current,
      marked.some((place) => place.line === index + 1),
    );
    const text = highlighted(
      squeezed(whole, compiled, columns),
      compiled ? C : ASSEMBLY,
      current ? currentStyle(session) : undefined,
    );
    return { lines: [[...left, ...text]], location: `${name}:${index + 1}` };
  };
  return { title: name, count, item, current: line - 1 };
}

/** In the library, it is the user's call that is of interest. An exit may leave the pc just past the code. */
function shownPlace(machine: Machine): Place {
  const { outcome, objectHart, pc } = machine;
  if (outcome.status === 'faulted') return outcome.fault;
  const pastEnd = outcome.status === 'exited' && machine.hart.wordAt(pc | 0) === undefined;
  return machine.place(pastEnd ? pc - 1 : objectHart?.userAddress());
}

const boundaries = new WeakMap<CodeBlock, number[]>();

/** Where a block's instructions start. Data among them could hide the pc, so the walk is made to meet it. */
function instructionStarts({ hart, pc }: Machine, block: CodeBlock): number[] {
  const known = boundaries.get(block);
  if (known?.[lastAtOrBelow(known, pc)] === pc) return known;
  const starts = [];
  for (let address = block.start >>> 0; block.contains(address);) {
    starts.push(address);
    const next = address + (((hart.wordAt(address | 0) ?? 3) & 3) === 3 ? 4 : 2);
    address = address < pc && next > pc ? pc : next;
  }
  boundaries.set(block, starts);
  return starts;
}

export function disassemblyListing(session: Session): CodeListing {
  const { machine, triggers } = session;
  const { pc, sourceMap } = machine;
  const blocks = [...machine.hart.blocks()];
  const block = blocks.find((each) => each.contains(pc)) ?? blocks.at(0);
  const starts = block ? instructionStarts(machine, block) : [];
  const marked = triggers.addresses;
  const item = (index: number): Item => {
    const address = starts[index];
    const label = sourceMap.labelAt(address);
    const text = instructionText(machine, address) ?? `.insn ${hex(machine.hart.wordAt(address | 0) ?? 0)}`;
    const line = [
      ...margin(session, hex(address, 4).slice(2), address === pc, marked.includes(address)),
      ...highlighted(text, ASSEMBLY, address === pc ? currentStyle(session) : undefined),
    ];
    return {
      lines: label === undefined ? [line] : [[span(` ${label}:`, 'code')], line],
      location: hex(address),
    };
  };
  const current = lastAtOrBelow(starts, pc);
  return { title: 'disassembly', count: starts.length, item, current: starts[current] === pc ? current : -1 };
}
