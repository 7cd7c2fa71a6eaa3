// What a picture of memory shows: the roots, and the objects nearest to them.
import { registerName } from '../../isa/registers.js';
import type { Machine } from '../../run/machine.js';
import type { Value } from '../../run/views/views.js';
import { counted, grouped } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import { isFrame, type ObjectDirectory, type Owner } from '../inspection/object-directory.js';
import { fieldAt, fieldCount, fieldLabel, wordOf } from '../inspection/fields.js';
import { Reachability } from '../inspection/reachability.js';
import { plainText } from '../views/text.js';
import { extentOf, valueSpans } from '../views/values.js';

/** A larger picture could not be read. Room that is left goes to the newest garbage, and what that points to. */
const GRAPH_LIMITS = { frames: 12, statics: 12, objects: 60, garbage: 4, fields: 8 } as const;

/** How far into a large object the picture looks for pointers. */
const SEARCHED_FIELDS = 4096;
const LONGEST_TEXT = 40;

export interface GraphRow {
  readonly label: string;
  readonly text: string;
  /** The id of a node. */
  readonly target?: string;
  /** It holds a dangling, poisoned or freed pointer. */
  readonly dead?: boolean;
}

export interface GraphNode {
  readonly id: string;
  readonly kind: 'registers' | 'frame' | 'static' | 'live' | 'garbage' | 'freed';
  readonly title: string;
  readonly rows: readonly GraphRow[];
  /** How many pointers from a root. Garbage lies beyond all else. */
  readonly depth: number;
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly caption: string;
}

export const NODE_COLOURS: Record<GraphNode['kind'], { readonly fill: string; readonly line: string }> = {
  registers: { fill: '#e8eaed', line: '#5f6368' },
  frame: { fill: '#eadcf8', line: '#7b3fb5' },
  static: { fill: '#dcf2e0', line: '#2b7d3e' },
  live: { fill: '#d9ecfb', line: '#1a6bb0' },
  garbage: { fill: '#f3f3f3', line: '#8a8a8a' },
  freed: { fill: '#fde0de', line: '#c5221f' },
};

/** XML cannot hold the noncharacters at all. */
function shown(text: string): string {
  const characters = [...printable(text).replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd')];
  return characters.length > LONGEST_TEXT
    ? `${characters.slice(0, LONGEST_TEXT - 1).join('')}…`
    : characters.join('');
}

/** Pointers are what the picture is for, so they come before data when not all fields fit. */
function shownFields(machine: Machine, owner: Owner): { label: string; value: Value }[] {
  const all = Array.from({ length: Math.min(SEARCHED_FIELDS, fieldCount(owner)) }, (_, index) => {
    const field = fieldAt(owner, index);
    const value: Value = wordOf(machine, owner, field)?.value ?? { kind: 'data', value: 0 };
    return { index, label: fieldLabel(field), value };
  });
  const rank = ({ value }: { value: Value }): number =>
    value.kind !== 'data' ? 2 : Number(value.value !== 0);
  return all
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, GRAPH_LIMITS.fields)
    .sort((a, b) => a.index - b.index);
}

export function graphOf(directory: ObjectDirectory): Graph {
  const { machine, frameBases, heapBases } = directory;
  const { objectHart: hart, staticBases } = machine;
  const reachability = hart && new Reachability(directory, hart.space);
  const room: Record<keyof typeof GRAPH_LIMITS, number> = { ...GRAPH_LIMITS };
  const queue: { owner: Owner; depth: number }[] = [];
  const drawn = new Set<number>();

  function admit(owner: Owner | undefined, depth: number): string | undefined {
    if (!owner) return undefined;
    if (!drawn.has(owner.base)) {
      const group = isFrame(owner) ? 'frames' : owner.name === undefined ? 'objects' : 'statics';
      if (room[group] === 0) return undefined;
      room[group]--;
      drawn.add(owner.base);
      queue.push({ owner, depth: group === 'objects' ? depth : 0 });
    }
    return `n${owner.base}`;
  }

  const rowOf = (label: string, value: Value, depth: number): GraphRow => ({
    label,
    text: shown(
      value.kind === 'data' ? String(value.value) : plainText([valueSpans(directory, value).slice(1)]),
    ),
    target: admit(directory.targetOf(value), depth + 1),
    dead: value.kind !== 'data' && value.state !== 'live',
  });

  function nodeOf(owner: Owner, depth: number): GraphNode {
    const rows = shownFields(machine, owner).map(({ label, value }) => rowOf(label, value, depth));
    const more = fieldCount(owner) - rows.length;
    if (more > 0) rows.push({ label: '…', text: counted(more, 'more word') });
    const [id, name] = [`n${owner.base}`, directory.nameOf(owner)];
    if (isFrame(owner))
      return {
        id,
        kind: 'frame',
        title: shown(`${name} ${owner.routine ?? '?'}, key ${owner.key}`),
        rows,
        depth,
      };
    const fate = reachability?.has(owner.base) ? 'live' : 'garbage';
    const kind = owner.name !== undefined ? 'static' : owner.freed ? 'freed' : fate;
    return {
      id,
      kind,
      title: shown(`${name} ${kind === 'live' ? owner.kind : kind} ${extentOf(owner)}`),
      rows,
      depth,
    };
  }

  for (const base of frameBases.slice(0, GRAPH_LIMITS.frames)) admit(directory.ownerAt(base), 0);
  const registers = Array.from({ length: 32 }, (_, register) => ({
    register,
    value: machine.register(register),
  }))
    .filter(({ value }) => value.kind !== 'data')
    .map(({ register, value }) => rowOf(registerName(register), value, 0));
  for (const base of staticBases) {
    const owner = directory.ownerAt(base);
    if (owner && shownFields(machine, owner).some(({ value }) => directory.targetOf(value))) admit(owner, 0);
  }
  const nodes: GraphNode[] = [
    { id: 'registers', kind: 'registers', title: 'registers', rows: registers, depth: 0 },
  ];
  const drawQueue = (): void => {
    for (let next; (next = queue.shift());) nodes.push(nodeOf(next.owner, next.depth));
  };
  drawQueue();
  const garbageDepth = Math.max(...nodes.map(({ depth }) => depth)) + 1;
  for (let index = heapBases.length - 1; index >= 0 && room.objects > 0 && room.garbage > 0; index--) {
    if (drawn.has(heapBases[index])) continue;
    room.garbage--;
    admit(directory.ownerAt(heapBases[index]), garbageDepth);
    drawQueue();
  }

  const share = (left: number, limit: number, total: number, noun: string): string =>
    `${limit - left < total ? `${grouped(limit - left)} of ` : ''}${counted(total, noun)}`;
  const parts = [
    share(room.frames, GRAPH_LIMITS.frames, frameBases.length, 'frame'),
    share(room.objects, GRAPH_LIMITS.objects, heapBases.length, 'heap object'),
    share(room.statics, GRAPH_LIMITS.statics, staticBases.length, 'static object'),
  ];
  return { nodes, caption: `after ${counted(machine.instructions, 'instruction')}: ${parts.join(', ')}` };
}

export const escapeXml = (text: string): string =>
  text.replace(/[&<>"'\\]/g, (mark) => `&#${mark.charCodeAt(0)};`);
