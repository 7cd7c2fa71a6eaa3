import { Register } from '../../objects/registers.js';
import type { FrameView, WordView } from '../../run/views/views.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { ObjectDirectory, Field } from '../inspection/object-directory.js';
import { fieldAt, fieldCount, fieldLabel, wordOf } from '../inspection/fields.js';
import { memoryListing } from './memory.js';
import { span, type Item, type Line, type Listing } from './text.js';
import { codeName, extentOf, wordSpans } from './values.js';
import { wordNames } from './variables.js';

/** Of a larger frame, a summary looks at only this many words from each end. */
const GLANCED_WORDS = 64;

/** Each push flips the colour, so it alternates down the running stack. A parked stack gets its own on resuming. */
function colourOf({ machine, frameBases }: ObjectDirectory, { base, stack }: FrameView): number | undefined {
  const stacks = machine.objectHart?.stacks;
  if (stacks?.state.running !== stack) return undefined;
  return stacks.frameColour ^ ((lastAtOrBelow(frameBases, base) - lastAtOrBelow(frameBases, stacks.top)) & 1);
}

export function frameHeadline(directory: ObjectDirectory, frame: FrameView): Line {
  const { routine = '?', key, oldKey, owned } = frame;
  const colour = colourOf(directory, frame);
  const shape = [frame.kind !== 'on-demand' && extentOf(frame), frame.kind !== 'growable' && frame.kind];
  return [
    span(directory.nameOf(frame).padEnd(3), 'frame'),
    span(` ${routine.padEnd(8)}`, owned ? 'strong' : undefined),
    span(` key ${key}`, oldKey === undefined ? undefined : 'changed'),
    ...(oldKey === undefined ? [] : [span(` old ${oldKey}`, 'warning')]),
    span(colour === undefined ? `  stack ${frame.stack}` : `  colour ${colour}`, 'faint'),
    span(`  ${shape.filter(Boolean).join(' ')}`, 'faint'),
  ];
}

function glance({ machine }: ObjectDirectory, frame: FrameView): { field: Field; word: WordView }[] {
  const count = fieldCount(frame);
  const words = [];
  for (let index = 0; index < count; index++) {
    if (index === GLANCED_WORDS) index = Math.max(index, count - GLANCED_WORDS);
    const field = fieldAt(frame, index);
    const word = wordOf(machine, frame, field);
    if (word && word.bits !== 0) words.push({ field, word });
  }
  return words;
}

const isDead = ({ value }: WordView): boolean => value.kind !== 'data' && value.state !== 'live';

/** The headline, the return slot and public area, and the words that are not 0, in at most `rows` lines. */
function frameLines(directory: ObjectDirectory, frame: FrameView, rows: number): Line[] {
  const { machine } = directory;
  const words = glance(directory, frame);
  const hidden = machine.inspector?.hiddenSlots(frame) ?? [];
  const saved = [...hidden, ...words.map(({ word }) => word)].find(({ form }) => form === 'return-slot');
  const contents = words.filter(({ word }) => word !== saved);
  const shown = contents.slice(0, Math.max(0, rows - 2));
  const hidesDead = contents.slice(shown.length).some(({ word }) => isDead(word));
  const nameOf = shown.length > 0 ? wordNames(directory, frame) : () => [];
  const [name, ...rest] = frameHeadline(directory, frame);
  const lines: Line[] = [
    [name, ...(hidesDead ? [span('✖', 'alarm-badge')] : []), ...rest],
    [
      span('    ra ', 'faint'),
      saved ? span(`→ ${codeName(machine, saved.value.value)}`, 'code') : span('not saved', 'faint'),
      span(`  public ${frame.publicBytes} B`, 'faint'),
    ],
    ...shown.map(({ field, word }) => [
      span(`    ${fieldLabel(field).padEnd(3)} `, 'faint'),
      ...nameOf(field),
      ...wordSpans(directory, word),
    ]),
  ];
  return lines.slice(0, rows);
}

/** Newest first. The flat machine has no frames, so its listing is the words from sp up. */
export function frameListing(directory: ObjectDirectory, rowsOf: (index: number) => number): Listing {
  const { inspector, hart } = directory.machine;
  if (!inspector) return memoryListing(directory, hart.registers.value(Register.Sp) >>> 0);
  const bases = directory.frameBases;
  const item = (index: number): Item => {
    const frame = inspector.frame(bases[index]);
    return {
      lines: frameLines(directory, frame, rowsOf(index)),
      opens: directory.handleOf(frame),
      subject: { owner: frame },
    };
  };
  return { count: bases.length, item };
}
