import { counted, grouped, hex } from '../../text/numbers.js';
import { printable, printableLine } from '../../text/printable.js';
import { INNERMOST_CALLS, type Declared, type FaultExplanation, type Spot } from './explain-fault.js';

const LABEL_WIDTH = 12;
const LONGEST_EXCERPT = 140;

const STYLES = { alarm: '1;31', strong: '1', frame: '34', faint: '2', help: '36' };
type Paint = (style: keyof typeof STYLES, text: string) => string;

function where({ source, address }: Spot): string {
  return printable(source ? `${source.file}:${source.line}` : hex(address ?? 0));
}

const inRoutine = ({ routine }: Spot): string => (routine ? ` in ${printable(routine)}` : '');
const clipped = (line: string): string =>
  line.length > LONGEST_EXCERPT ? `${line.slice(0, LONGEST_EXCERPT)}…` : line;

/** The span of a line's statement, without its labels and comment. */
function statementIn(line: string): { start: number; end: number } {
  const start = /^\s*(?:[\w.$@]+:\s*)*/.exec(line)?.[0].length ?? 0;
  const code = /^(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|(?!#|\/[/*]).)*/.exec(line.slice(start))?.[0] ?? '';
  return { start, end: start + code.trimEnd().length };
}

function excerpt({ source }: Spot, paint: Paint): string[] {
  if (source?.text === undefined) return [];
  const line = clipped(printableLine(source.text).trimEnd());
  const { start, end } = statementIn(line);
  const margin = (text: string): string =>
    paint('frame', `${text.padStart(Math.max(4, String(source.line).length + 1))} |`);
  const underline = ' '.repeat(start) + paint('alarm', '^'.repeat(Math.max(1, end - start)));
  return [margin(''), `${margin(String(source.line))} ${line}`, `${margin('')} ${underline}`];
}

function event(spot: Spot, now: number, paint: Paint): string[] {
  const ago =
    spot.instruction === undefined ? '' : `, ${counted(now - spot.instruction, 'instruction')} earlier`;
  const line = clipped(printableLine(spot.source?.text ?? ''));
  const { start, end } = statementIn(line);
  const statement = line.slice(start, end).replace(/ +/g, ' ');
  return [`${where(spot)}${inRoutine(spot)}${ago}`, ...(statement ? [paint('faint', `  ${statement}`)] : [])];
}

function callStack({ callStack: calls, depth }: FaultExplanation, paint: Paint): string[] {
  const names = calls.map(({ routine }) => printable(routine ?? '?'));
  const width = Math.min(32, Math.max(...names.map(({ length }) => length)));
  const lines = calls.map((spot, index) => `${names[index].padEnd(width)}  ${where(spot)}`);
  if (depth > calls.length)
    lines.splice(INNERMOST_CALLS, 0, paint('faint', `… ${counted(depth - calls.length, 'more call')}`));
  return lines;
}

export function formatFault(fault: FaultExplanation, colour: boolean): string {
  const paint: Paint = (style, text) => (colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
  const row = (label: string, content: string | readonly string[] | undefined): string[] =>
    (typeof content === 'string' ? [printable(content)] : (content ?? [])).map(
      (line, index) =>
        `  ${paint(label === 'hint' ? 'help' : 'strong', (index === 0 ? label : '').padEnd(LABEL_WIDTH))}${line}`,
    );
  const { spot, within, operand, made, died, lost, instructions, disassembly } = fault;
  const declaration = (declared?: Declared): string[] | string | undefined =>
    declared?.spot
      ? event(declared.spot, instructions, paint).map((line, at) =>
          at === 0 ? `${printable(declared.text)}, declared at ${line}` : line,
        )
      : declared?.text;
  const instruction = `${disassembly ?? 'none'}, at ${hex((within ?? spot).address ?? 0)}, after ${grouped(instructions)} ${instructions === 1 ? 'other' : 'others'}`;
  return [
    `${paint('alarm', `fault: ${fault.name}`)}${paint('strong', `: ${printable(fault.reason)}`)}`,
    `  ${paint('frame', '-->')} ${where(spot)}${inRoutine(spot)}`,
    ...excerpt(spot, paint),
    ...row('inside', within && `${within.routine ?? 'library code'}, at ${where(within)}`),
    ...row('instruction', disassembly && instruction),
    ...row('attempted', fault.attempted),
    ...row(operand?.isPointer ? 'pointer' : 'value', operand?.text),
    ...row(
      'lost',
      lost &&
        event(lost, instructions, paint).map((line, at) =>
          at === 0 ? `it was a pointer until ${line}` : line,
        ),
    ),
    ...row('variable', declaration(fault.variable)),
    ...row('neighbour', declaration(fault.neighbour)),
    ...row('object', fault.object),
    ...row('made', made && event(made, instructions, paint)),
    ...row(died?.how ?? '', died && event(died, instructions, paint)),
    ...row('now there', fault.successor),
    ...row('call stack', callStack(fault, paint)),
    ...row('refused by', fault.refusedBy && `the plug-in ${fault.refusedBy}`),
    ...row('weakened', fault.weakened.join(', ') || undefined),
    ...row('hint', fault.hint),
  ].join('\n');
}
