// The collectors, the triggers, and where the program stands.
import { registerName } from '../../isa/registers.js';
import { counted, grouped } from '../../text/numbers.js';
import { shortPlace } from '../motion/locations.js';
import type { Monitor } from '../motion/triggers.js';
import type { Session } from '../session.js';
import { instructionText } from './code.js';
import { describeEvent, describeSweep } from './narrate.js';
import { linesOf, span, type Line, type Span } from './text.js';
import { valueSpans } from './values.js';
import { addressText, numberText, typedSpans } from './variables.js';

/** The whole story of a fault takes a replay from the start, so a longer run's waits to be asked for. */
const LONGEST_REPLAY = 20_000_000;

export function collectorLines({ machine, directory, timeline }: Session, rows: number): Line[] {
  const hart = machine.objectHart;
  if (!hart) return [[span('the flat machine has no collectors', 'faint')]];
  const { popCounter, heapCollections, keySweeps } = machine.stats();
  const phase = describeSweep(directory);
  const events = timeline.events
    .toReversed()
    .map(({ instruction, event }) => [span(`${grouped(instruction)} `, 'faint'), span(describeEvent(event))]);
  const totals = [
    span(`${counted(heapCollections, 'heap collection')}, ${counted(keySweeps, 'sweep')}`, 'faint'),
  ];
  return [
    [
      span('pop counter '),
      span(grouped(popCounter), 'strong'),
      span(` of ${grouped(hart.stacks.highestKey)}`, 'faint'),
    ],
    [span('sweep '), span(phase, phase === 'idle' ? 'faint' : 'changed')],
    ...(rows > 3 || events.length === 0 ? [totals] : []),
    ...events,
  ].slice(0, rows);
}

export function watchedSpans({ directory }: Session, monitor: Monitor): Span[] {
  if (monitor.typed) return typedSpans(directory, monitor.typed);
  const value = monitor.read();
  return typeof value === 'object' ? valueSpans(directory, value) : [span('not there now', 'warning')];
}

/** What a watch held before its change, if that was a number. An old pointer may no longer mean anything. */
export function formerText({ before, typed }: Monitor): string | undefined {
  if (typeof before === 'object') {
    if (before.kind !== 'data') return undefined;
    return typed ? addressText(before.value) : String(before.value);
  }
  return typed && before !== undefined ? numberText(typed.type, before) : undefined;
}

export function triggerLines(session: Session): Line[] {
  const { triggers } = session;
  return [...triggers.breakpoints, ...triggers.monitors]
    .sort((a, b) => a.number - b.number)
    .map((trigger) => [
      span(triggers.describe(trigger)),
      ...('kind' in trigger && trigger.kind === 'watch'
        ? [span(': '), ...watchedSpans(session, trigger)]
        : []),
    ]);
}

export function watchLines(session: Session): Line[] {
  return session.triggers.monitors.map((monitor) => [
    span(`${monitor.number} `, 'faint'),
    ...(monitor.kind === 'watch'
      ? [span(`${monitor.label} `, 'strong'), ...watchedSpans(session, monitor)]
      : [span(`break if ${monitor.label}`)]),
  ]);
}

export function placeText({ machine }: Session): string {
  const { routine } = machine.place();
  return `${shortPlace(machine, machine.pc)}${routine === undefined ? '' : ` in ${routine}`}`;
}

/** What a script prints after each motion. */
export function whereLine(session: Session): Line {
  const { machine, motions } = session;
  const source = motions.inCompiledCode ? machine.sourceMap.placeOf(machine.pc)?.text?.trim() : undefined;
  const text = source ?? instructionText(machine, machine.pc);
  return [span(`[${grouped(machine.instructions)}] ${placeText(session)}${text ? `: ${text}` : ''}`)];
}

/** The next instruction, and what it means. */
export function nextLine({ machine }: Session): Line {
  const meaning = machine.hart.decodeAt(machine.pc | 0)?.instruction.meaning;
  if (meaning === undefined) return [];
  return [
    span('next: ', 'faint'),
    span(instructionText(machine, machine.pc) ?? ''),
    span(`   ${meaning}`, 'faint'),
  ];
}

export function faultStory({ machine }: Session): Line[] {
  return linesOf(machine.faultMessage() ?? '').map((line, index) =>
    index === 0 ? [span(line[0].text, 'alarm')] : line,
  );
}

const summaries = new WeakMap<object, Line[]>();

/** The heart of the story: the reason, the pointer, its object, and where that began and ended. */
export function faultSummary({ machine, directory }: Session): Line[] {
  const { ending } = machine.processor;
  if (ending?.status !== 'faulted') return [];
  const known = summaries.get(ending);
  if (known) return known;
  const { reason, details } = ending.fault;
  const story =
    machine.objectHart && machine.instructions <= LONGEST_REPLAY ? machine.explainFault() : undefined;
  const row = (label: string, ...spans: Span[]): Line => [span(label.padEnd(8), 'faint'), ...spans];
  const at = (label: string, { address, routine }: { address?: number; routine?: string } = {}): Line[] =>
    address === undefined
      ? []
      : [row(label, span(`${shortPlace(machine, address)}${routine ? ` in ${routine}` : ''}`))];
  const { register = 32 } = details;
  const { hint } = story ?? details;
  const summary = [
    [span(reason, 'strong')],
    ...(register < 32
      ? [row(registerName(register), ...valueSpans(directory, machine.register(register)))]
      : []),
    ...(story?.object ? [row('object', span(story.object))] : []),
    ...at(story?.died?.how ?? '', story?.died),
    ...at('made', story?.made),
    ...(hint ? [row('hint', span(hint))] : []),
  ];
  summaries.set(ending, summary);
  return summary;
}
