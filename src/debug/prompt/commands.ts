// The prompt's commands. Keys, scripts and the library all go through them.
import { registerName, registerNames, registerNumber } from '../../isa/registers.js';
import { callStackOf } from '../../run/faults/history.js';
import { refuse } from '../../text/input-error.js';
import { counted, grouped } from '../../text/numbers.js';
import { didYouMean } from '../../text/suggest.js';
import { addressOf, localNames } from '../c/access.js';
import { activationOf, currentActivation } from '../c/scope.js';
import type { Controller, Reply } from '../controller.js';
import { parseExpression } from '../expressions/expression.js';
import { ownerIn, subjectIn } from '../expressions/subjects.js';
import { painterFor } from '../graph/picture.js';
import type { Task } from '../history/timeline.js';
import { variablesOf } from '../inspection/fields.js';
import { isFrame, type Handle } from '../inspection/object-directory.js';
import { codeLabels, shortPlace, stopsAt } from '../motion/locations.js';
import type { Arrival, Motions } from '../motion/motions.js';
import { subjectOfFault } from '../motion/origins.js';
import type { Session } from '../session.js';
import { disassemblyListing, sourceListing, type CodeListing } from '../views/code.js';
import { contentsOf } from '../views/contents.js';
import { FLOAT_NAMES, floatItems, floatNamed } from '../views/floats.js';
import { frameListing } from '../views/frames.js';
import { heapCensus, heapListing, heapUsage, whyAlive } from '../views/heap.js';
import { notableRegisters, registerListing } from '../views/registers.js';
import { collectorLines, faultStory, triggerLines, whereLine } from '../views/status.js';
import { linesOf, sizeText, span, type Line, type Listing } from '../views/text.js';
import { cycleLines, pipelineLines } from '../views/timing.js';
import { linksOf, valueSpans } from '../views/values.js';
import { hexSpans, localLines, typedSpans } from '../views/variables.js';
import { vectorItems, vectorNamed } from '../views/vectors.js';
import { commandIn } from './spellings.js';

export interface CommandReply extends Reply {
  /** What the lines list, for a screen that can show it better. */
  readonly opens?: { readonly handle: Handle; readonly raw: boolean };
  readonly quits?: boolean;
}

interface Command {
  /** The first is its name; the others are short for it. */
  readonly names: readonly string[];
  /** In square brackets if it may be left out. */
  readonly operand?: string;
  readonly summary: string;
  readonly run: (controller: Controller, operand: string) => CommandReply | Line[] | Promise<Reply>;
}

const LISTED_ITEMS = 40;
const CODE_CONTEXT = 4;

const said = (text: string): Line[] => [[span(text)]];

function countIn(text: string, fallback?: number): number {
  if (text === '' && fallback !== undefined) return fallback;
  const count = /^#?\d[\d,_]*$/.test(text) ? Number(text.replace(/\D/g, '')) : NaN;
  return Number.isSafeInteger(count) ? count : refuse(`'${text}' is not a whole number`);
}

function listed({ count, item }: Listing, most: number, empty: string): Line[] {
  const lines = Array.from({ length: Math.min(count, most) }, (_, index) => item(index).lines).flat();
  if (count > most) lines.push([span(`… ${grouped(count - most)} more`, 'faint')]);
  return count === 0 ? said(empty) : lines;
}

function around({ count, item, current }: CodeListing): Line[] {
  const first = Math.max(0, current - CODE_CONTEXT);
  return Array.from(
    { length: Math.min(count - first, 2 * CODE_CONTEXT + 1) },
    (_, at) => item(first + at).lines,
  ).flat();
}

function motion(
  names: readonly string[],
  summary: string,
  direction: 'forward' | 'back',
  choose: (motions: Motions, byLine: boolean) => Task<Arrival>,
): Command {
  const run = (controller: Controller, operand: string): Promise<Reply> => {
    const { motions, timeline } = controller.session;
    const count = countIn(operand, 1);
    function* repeated(): Task<Arrival> {
      let arrival: Arrival = 'there';
      for (let done = 0; done < count && arrival === 'there'; done++) {
        if (done > 0 && direction === 'back' && timeline.now === 0) return undefined;
        if (done > 0) yield 'busy';
        arrival = yield* choose(motions, controller.byLine);
      }
      return arrival;
    }
    return controller.move(repeated(), direction);
  };
  return { names, operand: '[N]', summary, run };
}

function inspect({ session }: Controller, text: string, raw: boolean): CommandReply {
  const { directory, machine } = session;
  const { value, variable, typed } = parseExpression(directory, text);
  const address = typed && typed.type.kind !== 'pointer' ? addressOf(typed) : (variable?.value ?? value)();
  const handle = machine.objectHart
    ? directory.handleOf(ownerIn(session, text))
    : address && linksOf(directory, address).opens;
  if (!handle) refuse(`${text} is no address of this machine's memory`);
  const { headline, listing } = contentsOf(session, handle, raw);
  return {
    lines: [headline, ...listed(listing, LISTED_ITEMS, 'it has no contents')],
    opens: { handle, raw },
  };
}

async function origin(controller: Controller, text: string, wanted: 'latest' | 'made'): Promise<Reply> {
  const { session } = controller;
  // The fault can still be traced after going back from it.
  if (text === '' && session.faultAt !== undefined && session.state.status !== 'faulted') {
    const reply = await controller.move(session.motions.goTo(session.faultAt + 1), 'either');
    if (session.machine.outcome.status !== 'faulted') return reply;
  }
  const subject = text === '' ? subjectOfFault(session.directory) : subjectIn(session, text);
  if (subject) return controller.goToOrigin(subject, wanted);
  return session.state.status === 'faulted'
    ? refuse('this fault involves no object or frame')
    : refuse('there is no fault to trace', 'choose a pointer, an object or a frame');
}

function setBreakpoint({ session: { triggers } }: Controller, operand: string): Line[] {
  const [, start, rest] = /^(.*?)(?:(?:^|\s+)(?:if|when)\b\s*(.*))?$/s.exec(operand) ?? [];
  // No place has a comparison in it.
  const [location, condition] = rest === undefined && /[=<>]/.test(start) ? ['', start] : [start, rest];
  return said(
    triggers.describe(
      location === '' ? triggers.addCondition(condition) : triggers.addBreakpoint(location, condition),
    ),
  );
}

function print({ session: { directory } }: Controller, text: string): Line[] {
  const { value, typed } = parseExpression(directory, text);
  const shown = typed
    ? [...typedSpans(directory, typed), ...hexSpans(directory, typed)]
    : valueSpans(directory, value() ?? refuse(`${text} is not there at the moment`));
  return [[span(`${text} = `), ...shown]];
}

function listLocals({ session }: Controller, text: string): Line[] {
  const { directory, machine } = session;
  const owner = text === '' ? undefined : ownerIn(session, text);
  if (owner && !isFrame(owner)) refuse(`${text} is no frame`);
  const lines = localLines(directory, owner ? activationOf(machine, owner) : currentActivation(directory));
  return lines.length > 0 ? lines : said('no C variables are in scope');
}

function listRegisters({ session }: Controller, operand: string): Line[] {
  const named = (name: string): number =>
    registerNumber(name.replace(/^\$/, '')) ??
    refuse(`there is no register '${name}'`, didYouMean(name, [...registerNames(), ...FLOAT_NAMES]));
  if (operand === 'all' || operand === '')
    return listed(
      registerListing(session, operand ? undefined : notableRegisters(session, 32)),
      Infinity,
      '',
    );
  const { hart } = session.machine;
  const names = operand.split(/[\s,]+/);
  const floats = names.filter((name) => floatNamed(hart, name));
  const vectors = names.filter((name) => vectorNamed(hart.vector, name));
  const integers = names.filter((name) => !floats.includes(name) && !vectors.includes(name));
  const others = [...floatItems(session, floats), ...vectorItems(hart.vector, vectors)];
  return listed(registerListing(session, integers.map(named), others), Infinity, '');
}

function backtrace({ session: { machine } }: Controller): Line[] {
  const calls = callStackOf(machine);
  const item = (index: number): { lines: Line[] } => ({
    lines: said(
      `${(machine.place(calls[index]).routine ?? '?').padEnd(16)} ${shortPlace(machine, calls[index])}`,
    ),
  });
  return listed({ count: calls.length, item }, LISTED_ITEMS, '');
}

function drawGraph({ session, host }: Controller, path: string): Line[] {
  const write = host.writeFile ?? refuse('this debugger was not told how to write files');
  const { text, caption } = painterFor(path, session.directory)();
  write(path, text);
  return said(`wrote ${path}, ${caption}`);
}

function help(_: Controller, topic: string): Line[] {
  const wanted = topic === '' ? COMMANDS : [commandIn(topic, COMMANDS).command];
  return wanted.map(({ names: [name, ...short], operand = '', summary }) => [
    span(`${name} ${operand}`.padEnd(24), 'accent'),
    span(summary),
    span(short.length > 0 ? `  (${short.join(', ')})` : '', 'faint'),
  ]);
}

// prettier-ignore
const COMMANDS: readonly Command[] = [
  motion(['step', 's'], 'one instruction; in C, one line', 'forward',
    (motions, byLine) => (byLine && motions.inCompiledCode ? motions.stepLine() : motions.stepInstruction())),
  motion(['stepi', 'si'], 'one instruction, also in C', 'forward', (motions) => motions.stepInstruction()),
  motion(['next', 'n'], 'one line, over its calls', 'forward',
    (motions, byLine) => (byLine ? motions.overLine() : motions.overInstruction())),
  motion(['finish', 'f'], 'run until this routine returns', 'forward', (motions) => motions.finish()),
  motion(['continue', 'c'], 'run to a breakpoint, a watch or the end', 'forward', (motions) => motions.continue()),
  { names: ['until', 'u'], operand: 'PLACE', summary: 'run to a label or line',
    run: (controller, operand) => {
      const { motions, machine } = controller.session;
      return controller.move(motions.until(stopsAt(machine, operand)), 'forward');
    } },
  motion(['back', 'r'], 'one step back', 'back',
    (motions, byLine) => (byLine && motions.inCompiledCode ? motions.backLine() : motions.backInstruction())),
  motion(['backi', 'ri'], 'one instruction back, also in C', 'back', (motions) => motions.backInstruction()),
  motion(['reverse', 'R'], 'run backwards to a breakpoint or a watch', 'back', (motions) => motions.continueBack()),
  { names: ['goto'], operand: 'N|start|end|latest', summary: 'go to where N instructions have run',
    run: (controller, operand) => {
      const { motions, state } = controller.session;
      const named = new Map([['start', 0], ['end', Infinity], ['latest', state.furthest]]).get(operand);
      return controller.move(motions.goTo(named ?? countIn(operand)), 'either');
    } },
  { names: ['origin', 'o'], operand: '[VALUE]', summary: 'go to its pop or free, or else its making',
    run: (controller, operand) => origin(controller, operand, 'latest') },
  { names: ['made', 'm'], operand: '[VALUE]', summary: 'go to where it was made',
    run: (controller, operand) => origin(controller, operand, 'made') },
  { names: ['break', 'b'], operand: 'PLACE [if VALUE]', summary: 'stop at a label or line; or: break if VALUE', run: setBreakpoint },
  { names: ['watch', 'w'], operand: 'VALUE', summary: 'stop when a register or a field changes',
    run: ({ session: { triggers } }, operand) => said(triggers.describe(triggers.addWatch(operand))) },
  { names: ['delete', 'd'], operand: 'N|all', summary: 'remove a breakpoint or a watch',
    run: ({ session: { triggers } }, operand) => {
      const all = [...triggers.breakpoints, ...triggers.monitors].map(({ number }) => number);
      for (const number of operand === 'all' ? all : [countIn(operand)]) triggers.remove(number);
      return said(`deleted ${operand}`);
    } },
  { names: ['list'], summary: 'the breakpoints and watches',
    run: ({ session }) => (triggerLines(session).length > 0 ? triggerLines(session) : said('no breakpoints or watches')) },
  { names: ['print', 'p'], operand: 'VALUE', summary: 'a0, 8(s1), slot 0(#12), $1, a label, p->next', run: print },
  { names: ['locals'], operand: '[FRAME]', summary: 'the C variables of this call, or of one such as $2', run: listLocals },
  { names: ['inspect', 'i'], operand: 'VALUE', summary: 'the contents of an object or a frame',
    run: (controller, operand) => inspect(controller, operand, false) },
  { names: ['raw', 'x'], operand: 'VALUE', summary: 'the same as raw words, with their bit fields',
    run: (controller, operand) => inspect(controller, operand, true) },
  { names: ['why'], operand: 'VALUE', summary: 'what keeps an object alive',
    run: ({ session }, operand) => whyAlive(session, ownerIn(session, operand)) },
  { names: ['registers', 'regs'], operand: '[all|NAME...]', summary: 'the registers that are not 0, or these', run: listRegisters },
  { names: ['frames'], operand: '[N]', summary: 'the frames, from the newest',
    run: ({ session }, operand) => listed(frameListing(session.directory, () => 10), countIn(operand, LISTED_ITEMS), 'no frames') },
  { names: ['heap'], operand: '[N]', summary: 'the objects, from the newest',
    run: ({ session }, operand) => [
      ...heapUsage(session, 40).map((line) => [...line, span(`, ${heapCensus(session)}`)]),
      ...listed(heapListing(session), countIn(operand, LISTED_ITEMS), 'no objects'),
    ] },
  { names: ['collector'], summary: 'the pop counter, the sweep and recent events', run: ({ session }) => collectorLines(session, 12) },
  { names: ['pipeline'], operand: '[N]', summary: 'with --timing: the last instructions, stage by stage',
    run: ({ session }, operand) => pipelineLines(session.machine, countIn(operand, 12)) },
  { names: ['cycles'], summary: 'with --timing: the cycles so far, by cause', run: ({ session }) => cycleLines(session.machine) },
  { names: ['source'], summary: 'the source around the pc',
    run: ({ session }) => around(sourceListing(session) ?? disassemblyListing(session)) },
  { names: ['disassemble'], summary: 'the instructions around the pc', run: ({ session }) => around(disassemblyListing(session)) },
  { names: ['backtrace', 'bt'], summary: 'the call stack', run: backtrace },
  { names: ['where'], summary: 'the place and the instruction count', run: ({ session }) => [whereLine(session)] },
  { names: ['fault', 'e'], summary: 'the whole story of the fault',
    run: ({ session }) => (session.state.status === 'faulted' ? faultStory(session) : refuse('there is no fault here')) },
  { names: ['output'], summary: "the end of the program's output so far",
    run: ({ session }) => linesOf(session.output(1 << 16).replace(/\r?\n$/, '')) },
  { names: ['history'], summary: 'the memory that time travel takes',
    run: ({ session: { state: { history, furthest } } }) => said(
      `${counted(furthest, 'instruction')} in ${counted(history.checkpoints, 'checkpoint')}: ${sizeText(history.bytes)} of ${sizeText(history.capBytes)}`) },
  { names: ['sweep', 'g'], summary: 'one step of the key sweep', run: (controller) => controller.collect('step-sweep') },
  { names: ['collect', 'gc'], operand: '[heap|keys]', summary: 'collect the heap, or sweep all keys, now',
    run: (controller, operand) => {
      if (!['', 'heap', 'keys'].includes(operand)) refuse(`collect takes heap or keys, not '${operand}'`);
      return controller.collect(operand === 'keys' ? 'sweep-keys' : 'collect-heap');
    } },
  { names: ['input'], operand: '[TEXT]', summary: 'give the program a line of input',
    run: (controller, operand) => controller.provideInput(`${operand}\n`) },
  { names: ['eof'], summary: "end the program's input", run: (controller) => controller.provideInput(undefined) },
  { names: ['graph'], operand: 'FILE', summary: 'draw frames, objects and pointers: .svg or .dot', run: drawGraph },
  { names: ['reload'], summary: 'read the source again, and start over', run: (controller) => controller.reload() },
  { names: ['help', 'h', '?'], operand: '[COMMAND]', summary: 'this list', run: help },
  { names: ['quit', 'q'], summary: 'leave the debugger', run: () => ({ lines: [], quits: true }) },
];

const commandNamed = (name: string): Command | undefined =>
  COMMANDS.find(({ names }) => names.includes(name));
const COMMAND_NAMES = COMMANDS.map(({ names }) => names[0]);

/** Rejects with an InputError if the command will not do. A line that starts with `#` is a comment. */
export async function runCommand(controller: Controller, line: string): Promise<CommandReply> {
  const text = line.replace(/^\s*:?\s*/, '');
  if (text === '' || text.startsWith('#')) return { lines: [] };
  if (controller.running) refuse('the program is running', 'interrupt it first');
  const { command, rest } = commandIn(text, COMMANDS);
  const [full] = command.names;
  const operand = full === 'input' ? rest : rest.replace(/(^|\s)#(\s.*)?$/s, '').trim();
  if (operand !== '' && !command.operand) refuse(`${full} takes nothing after it`);
  if (operand === '' && /^[^[]/.test(command.operand ?? '')) refuse(`write: ${full} ${command.operand}`);
  const reply = await command.run(controller, operand);
  return Array.isArray(reply) ? { lines: reply } : reply;
}

/** The words that could finish the last one of `line`, and where that starts. */
export function completions(
  { machine, directory }: Session,
  line: string,
): { start: number; words: string[] } {
  const start = line.search(/[\p{L}\p{N}_.$@]*$/u);
  const operand = commandNamed(line.trimStart().split(' ')[0])?.operand ?? '';
  const registers = Array.from({ length: 32 }, (_, register) => registerName(register));
  const variables = variablesOf(machine).map(({ name }) => name);
  let known = operand.match(/\b[a-z]{3,}\b/g) ?? ([] as string[]);
  if (line.slice(0, start).trim() === '' || operand === '[COMMAND]') known = COMMAND_NAMES;
  else if (operand.startsWith('PLACE') && !/\bif\s/.test(line)) known = [...codeLabels(machine), 'if'];
  else if (operand.includes('VALUE'))
    known = [...localNames(directory), ...registers, ...variables, 'pc', 'instructions', 'slot'];
  return { start, words: [...new Set(known)].filter((word) => word.startsWith(line.slice(start))).sort() };
}
