import { registerName } from '../../isa/registers.js';
import { lifeOfObject } from '../../run/faults/history.js';
import type { ObjectView } from '../../run/views/views.js';
import { counted, grouped } from '../../text/numbers.js';
import { fieldAt, fieldCount, fieldName, wordOf } from '../inspection/fields.js';
import { isFrame, type Owner } from '../inspection/object-directory.js';
import type { Link, Reachability } from '../inspection/reachability.js';
import { shortPlace } from '../motion/locations.js';
import type { Session } from '../session.js';
import { variableListing } from './memory.js';
import { bar, sizeText, span, type Item, type Line, type Listing, type Span } from './text.js';
import { extentOf, ownerStyle } from './values.js';

/** Tracing more than this after every key would be felt, so it waits until someone asks why. */
const MOST_TRACED_BYTES = 12 << 20;
const GLANCED_WORDS = 32;
const NEAREST_LINKS = 8;
const FURTHEST_LINKS = 3;

function cheapReachability(session: Session): Reachability | undefined {
  const small = (session.machine.objectHart?.space.heap.usedBytes ?? 0) <= MOST_TRACED_BYTES;
  return session.isTraced || (small && session.state.status !== 'running') ? session.reachability : undefined;
}

function fateOf(session: Session, object: ObjectView): Span {
  if (object.freed) return span('✖ freed', 'alarm');
  if (object.name !== undefined) return span(object.constant ? 'const  ' : 'static ', 'faint');
  const live = cheapReachability(session)?.has(object.base);
  return live === undefined
    ? span('?      ', 'faint')
    : live
      ? span('live   ', 'good')
      : span('garbage', 'warning');
}

function holdsDeadPointer({ machine }: Session, object: ObjectView): boolean {
  return Array.from({ length: Math.min(GLANCED_WORDS, fieldCount(object)) }).some((_, index) => {
    const value = wordOf(machine, object, fieldAt(object, index))?.value;
    return value !== undefined && value.kind !== 'data' && value.state !== 'live';
  });
}

/** If `columns` are too few for the place where it was made, the file's name goes before the line does. */
export function objectHeadline(session: Session, object: ObjectView, columns = Infinity): Line {
  const { directory, machine } = session;
  const made = lifeOfObject(machine, object.base)?.made;
  const facts = [
    span(directory.nameOf(object).padEnd(4), 'object'),
    holdsDeadPointer(session, object) ? span('✖', 'alarm-badge') : span(' '),
    span(`${object.kind} ${extentOf(object).padStart(4)} `),
    fateOf(session, object),
    span(object.sealed ? ' sealed ' : ' ', 'faint'),
  ];
  const site = made ? shortPlace(machine, made.address) : '';
  const fits = facts.reduce((sum, { text }) => sum + text.length, site.length) <= columns;
  return [...facts, span(fits ? site : site.replace(/^.*:/, ':'), 'faint')];
}

/** The heap's objects from the newest, and then the static ones. */
export function heapListing(session: Session, columns?: number): Listing {
  const { directory } = session;
  const { inspector, staticBases } = session.machine;
  if (!inspector) return variableListing(directory);
  const bases = directory.heapBases;
  const item = (index: number): Item => {
    const object = inspector.object(bases.at(-1 - index) ?? staticBases[index - bases.length]);
    return {
      lines: [objectHeadline(session, object, columns)],
      opens: directory.handleOf(object),
      subject: { owner: object },
    };
  };
  return { count: bases.length + staticBases.length, item };
}

/** How full the part of the heap is that can be used before the next collection. */
export function heapUsage({ machine }: Session, width: number): Line[] {
  const heap = machine.objectHart?.space.heap;
  if (!heap) return [];
  const room =
    heap.state.end - heap.start + (heap.fixed ? heap.fixed.state.used + heap.fixed.state.allowance : 0);
  const text = ` ${sizeText(heap.usedBytes)} of ${sizeText(room)}`;
  return [
    [...bar(heap.usedBytes / room, Math.max(4, Math.min(30, width - text.length)), 'object'), span(text)],
  ];
}

export function heapCensus(session: Session): string {
  if (!session.machine.objectHart) return '';
  const { length } = session.directory.heapBases;
  const live = cheapReachability(session)?.count;
  return live === undefined || length === 0
    ? counted(length, 'object')
    : `${grouped(live)} of ${grouped(length)} live`;
}

const SPECIAL_ROOTS = ['mtvec', 'mepc', 'mscratch', 'mtval', 'the reservation of lr.w'];

function linkLine({ directory }: Session, link: Link): Line {
  if ('register' in link) {
    const name = SPECIAL_ROOTS[link.register - 32] ?? `register ${registerName(link.register)}`;
    return [span('  ← '), span(name, 'strong'), span(', a root', 'good')];
  }
  const { owner, field } = link;
  const name = directory.nameOf(owner);
  const root = isFrame(owner)
    ? `the frame of ${owner.routine ?? '?'}`
    : owner.name !== undefined && 'a static object';
  return [
    span('  ← '),
    span(field ? fieldName(field, name) : `the gate slot of ${name}`, ownerStyle(owner)),
    ...(root ? [span(`, in ${root}`), span(', a root', 'good')] : []),
  ];
}

/** What keeps something alive: a shortest chain of pointers from a root. */
export function whyAlive(session: Session, owner: Owner): Line[] {
  const name = span(session.directory.nameOf(owner), ownerStyle(owner));
  if (isFrame(owner))
    return [[name, span(' is a frame: it lives until it is popped, whatever points to it')]];
  if (owner.name !== undefined) return [[name, span(' is static: it is a root, and lives for ever')]];
  const nearest: Link[] = [];
  let [furthest, length] = [[] as Link[], 0];
  for (const link of session.reachability?.holdersOf(owner.base) ?? []) {
    if (length++ < NEAREST_LINKS) nearest.push(link);
    else furthest = [...furthest.slice(1 - FURTHEST_LINKS), link];
  }
  if (length === 0) return [[name, span(' is garbage: no root reaches it, so the next collection takes it')]];
  const skipped = length - nearest.length - furthest.length;
  return [
    [name, span(owner.freed ? ' is freed, but its tombstone is kept by' : ' is kept alive by')],
    ...nearest.map((link) => linkLine(session, link)),
    ...(skipped > 0 ? [[span(`  … ${counted(skipped, 'more object')}`, 'faint')]] : []),
    ...furthest.map((link) => linkLine(session, link)),
  ];
}
