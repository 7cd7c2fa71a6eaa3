// Words as they lie in memory, with their bit fields labelled.
import { FrameWord } from '../../objects/frame-layout.js';
import type { Memory } from '../../objects/memory.js';
import { baseOf } from '../../objects/pointers.js';
import {
  HEADER_BYTES,
  PointerBox,
  cellAddress,
  primitiveAddress,
  slotCountOffset,
} from '../../objects/words.js';
import type { WordView } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { isFrame, type Owner } from '../inspection/object-directory.js';
import { span, type Line, type Span } from './text.js';

/** An address field is shown in place, with the bits below it as zeros. */
type BitField = readonly [name: string, high: number, low: number, shown?: 'signed' | 'binary' | 'address'];

const tag = (high: number): BitField => ['tag', high, 0, 'binary'];
const small = (name: string): BitField[] => [[name, 31, 1, 'signed'], tag(0)];
const whole = (name: string): BitField[] => [[name, 31, 0, 'address']];

const FORMS: Record<WordView['form'], readonly BitField[]> = {
  raw: [['bytes', 31, 0, 'signed']],
  'small-data': small('value'),
  'immediate-primitive': [['box', 31, 2, 'address'], tag(1)],
  pointer: [['base', 31, 4, 'address'], tag(3)],
  'immediate-pointer': [['box', 31, 4, 'address'], tag(3)],
  'io-pointer': [['device', 31, 20], ['size', 19, 6], ['g', 5, 5], tag(4)],
  'return-slot': [['return', 31, 5], ['library', 4, 4], tag(3)],
  stack: [['stack', 31, 4], tag(3)],
};

const OBJECT_HEADER: BitField[] = [['gc', 31, 31], ['sealed', 30, 30], ['size', 29, 2], tag(1)];

const FRAME_HEADER: readonly (readonly [FrameWord, readonly BitField[]])[] = [
  [FrameWord.Key, [['gc', 31, 31], ['key', 29, 6], ['r', 5, 5], tag(4)]],
  [FrameWord.OldKey, small('old key')],
  [FrameWord.Size, small('size')],
  [FrameWord.PublicBytes, small('public')],
  [FrameWord.Caller, whole('caller')],
  [
    FrameWord.Shape,
    [
      ['δ', 31, 16],
      ['π', 15, 8],
      ['flags', 7, 0, 'binary'],
    ],
  ],
  [FrameWord.PushedAt, whole('pushed at')],
  [FrameWord.LastCall, whole('last call')],
];

function fieldSpans(bits: number, [name, high, low, shown]: BitField): Span[] {
  const width = high - low + 1;
  const value = (bits << (31 - high)) >>> (32 - width);
  const texts = {
    signed: String(bits >> low),
    binary: value.toString(2).padStart(width, '0'),
    address: hex(value * 2 ** low, 1),
  };
  return [
    span(`  ${name}`),
    span(`[${width === 1 ? high : `${high}:${low}`}]=`, 'faint'),
    span(shown ? texts[shown] : String(value), 'accent'),
  ];
}

const labelled = (bits: number, fields: readonly BitField[]): Span[] => [
  span(hex(bits), 'strong'),
  ...fields.flatMap((field) => fieldSpans(bits, field)),
];

export function rawWord({ bits, form }: WordView): Span[] {
  return [...labelled(bits, FORMS[form]), span(`  ${form.replace('-', ' ')}`, 'faint')];
}

/** The words of the box that a word points to, if it does. */
export function rawBox(memory: Memory, { bits, form }: WordView): Line[] {
  if (form === 'immediate-primitive') return [labelled(memory.get(primitiveAddress(bits)), FORMS.raw)];
  if (form !== 'immediate-pointer') return [];
  const word = (offset: PointerBox): number => memory.get(cellAddress(bits) + offset);
  const poison = word(PointerBox.Attribute) < 0 ? [span('  ✖ poison[31]=1', 'alarm')] : [];
  return [
    [
      span(`base=${hex(baseOf(word(PointerBox.Tag)), 1)}  index=${word(PointerBox.Index)}`),
      span(`  attribute=${hex(word(PointerBox.Attribute), 1)}`),
      ...poison,
    ],
  ];
}

export function rawHeader(memory: Memory, owner: Owner): Line[] {
  const { base } = owner;
  if (isFrame(owner))
    return FRAME_HEADER.map(([offset, fields]) => labelled(memory.get(base + offset), fields));
  const counted = owner.kind === 'split' && !owner.freed;
  return [
    labelled(memory.get(base - HEADER_BYTES), OBJECT_HEADER),
    ...(counted ? [labelled(memory.get(base + slotCountOffset(owner.size)), small('π'))] : []),
  ];
}
