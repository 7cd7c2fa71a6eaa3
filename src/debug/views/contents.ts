// The inside of one object or frame.
import type { WordView } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { heapName, isFrame, type Handle } from '../inspection/object-directory.js';
import { fieldAt, fieldCount, fieldLabel, wordOf } from '../inspection/fields.js';
import type { Session } from '../session.js';
import { frameHeadline } from './frames.js';
import { objectHeadline } from './heap.js';
import { memoryListing } from './memory.js';
import { rawBox, rawHeader, rawWord } from './raw-words.js';
import { listingOf, span, type Item, type Line, type Listing, type Span } from './text.js';
import { linksOf, wordSpans } from './values.js';
import { wordNames } from './variables.js';

const LABEL_WIDTH = 8;
const label = (text: string): Span => span(text.padEnd(LABEL_WIDTH), 'faint');

/** A word that could be part of a string shows as text too. */
function asText({ value }: WordView): Span[] {
  if (value.kind !== 'data') return [];
  const text = String.fromCharCode(...[0, 8, 16, 24].map((shift) => (value.value >>> shift) & 0xff));
  return /^[ -~\n]{2,}\0*$/.test(text) ? [span(`  ${JSON.stringify(text.replace(/\0+$/, ''))}`, 'good')] : [];
}

export function handleName({ directory }: Session, handle: Handle): string {
  if (handle.kind === 'memory') return hex(handle.address);
  const owner = directory.resolve(handle);
  return owner ? directory.nameOf(owner) : handle.kind === 'heap' ? heapName(handle) : 'a frame';
}

export function contentsOf(
  session: Session,
  handle: Handle,
  raw: boolean,
): { headline: Line; listing: Listing } {
  const { directory, machine } = session;
  if (handle.kind === 'memory') {
    return {
      headline: [span(`memory from ${hex(handle.address)}`)],
      listing: memoryListing(directory, handle.address),
    };
  }
  const owner = directory.resolve(handle);
  if (!owner) {
    const unmade = handle.kind === 'heap' && handle.made >= machine.instructions;
    const fate =
      handle.kind === 'frame' ? 'is not on the stack now' : unmade ? 'is not made yet' : 'has been collected';
    return { headline: [span(`${handleName(session, handle)} ${fate}`, 'warning')], listing: listingOf([]) };
  }
  const { memory } = machine.hart;
  const wordItem = (name: string, word: WordView, note = '', names: Span[] = []): Item => ({
    lines: [
      [
        label(name),
        ...(raw ? rawWord(word) : [...names, ...wordSpans(directory, word), ...asText(word)]),
        span(note, 'faint'),
      ],
      ...(raw ? rawBox(memory, word) : []).map((line) => [label(''), span('└ ', 'faint'), ...line]),
    ],
    ...linksOf(directory, word.value, word),
  });
  const hidden = isFrame(owner) ? (machine.inspector?.hiddenSlots(owner) ?? []) : [];
  const leading: Item[] = [
    ...(raw ? rawHeader(memory, owner) : []).map((line, index) => ({
      lines: [[label(index ? '' : 'header'), ...line]],
    })),
    ...hidden.map((word, index) => wordItem(index === 0 ? 'ra' : 'x3', word)),
  ];
  const namesOf = isFrame(owner) ? wordNames(directory, owner) : undefined;
  const item = (index: number): Item => {
    if (index < leading.length) return leading[index];
    const field = fieldAt(owner, index - leading.length);
    const word = wordOf(machine, owner, field);
    const shared = isFrame(owner) && field.area === 'data' && field.offset < owner.publicBytes;
    return word
      ? {
          ...wordItem(fieldLabel(field), word, shared ? '  public' : '', namesOf?.(field)),
          watch: { handle, field },
        }
      : { lines: [] };
  };
  const headline = isFrame(owner) ? frameHeadline(directory, owner) : objectHeadline(session, owner);
  return {
    headline: [...headline, span(`  base ${hex(owner.base)}`, 'faint')],
    listing: { count: leading.length + fieldCount(owner), item },
  };
}
