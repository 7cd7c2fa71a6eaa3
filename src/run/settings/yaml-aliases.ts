// The YAML library takes quadratic time over aliases and repeated keys, and counts an anchor's uses instead of
// their size. This does both jobs in one pass.
import { isAlias, isCollection, isNode, isPair, isScalar, type Alias, type Document, type Node } from 'yaml';
import { grouped } from '../../text/numbers.js';

export const DEEPEST_NESTING = 64;

/** What the aliases of one file may stand for, together. */
const MOST_VALUES = 1_000_000;
const MOST_CHARACTERS = 2 ** 28;

interface Extent {
  readonly values: number;
  readonly characters: number;
  readonly depth: number;
}

/** Puts each anchor's node in the place of its aliases, and refuses a key that is repeated. */
export function resolveAliases(document: Document, refuse: (node: Node, message: string) => never): void {
  const anchors = new Map<string, Node>();
  const extents = new Map<unknown, Extent>();
  const added = { values: 0, characters: 0 };

  const extentOf = (node: unknown): Extent =>
    extents.get(node) ?? { values: 1, characters: isScalar(node) ? (node.source?.length ?? 0) : 0, depth: 0 };

  function follow(alias: Alias, depth: number): Node {
    const cannot = (cause: string): never => refuse(alias, `its aliases cannot be expanded: ${cause}`);
    const node = anchors.get(alias.source) ?? cannot(`no anchor &${alias.source} comes before this`);
    if (isCollection(node) && !extents.has(node)) cannot(`&${alias.source} contains itself`);
    const extent = extentOf(node);
    if ((added.values += extent.values) > MOST_VALUES)
      cannot(`they stand for more than ${grouped(MOST_VALUES)} values`);
    if ((added.characters += extent.characters) > MOST_CHARACTERS)
      cannot(`they stand for more than ${grouped(MOST_CHARACTERS)} characters`);
    if (depth + extent.depth > DEEPEST_NESTING) cannot(`they nest more than ${DEEPEST_NESTING} deep`);
    return node;
  }

  function resolve(node: unknown, depth: number): unknown {
    if (isAlias(node)) return follow(node, depth);
    if (isNode(node) && node.anchor) anchors.set(node.anchor, node);
    if (!isCollection(node)) return node;
    const whole = { values: 1, characters: 0, depth: 1 };
    const take = (part: unknown): unknown => {
      const resolved = resolve(part, depth + 1);
      const extent = extentOf(resolved);
      whole.values += extent.values;
      whole.characters += extent.characters;
      whole.depth = Math.max(whole.depth, extent.depth + 1);
      return resolved;
    };
    const keys = new Set<unknown>();
    node.items = node.items.map((item) => {
      if (!isPair(item)) return take(item);
      const written = item.key as Node;
      const key = (item.key = take(written));
      if (isCollection(key)) refuse(written, 'a key must be text, not a list or a mapping');
      if (isScalar(key) && keys.size === keys.add(key.value).size) refuse(written, 'map keys must be unique');
      item.value = take(item.value);
      return item;
    });
    extents.set(node, whole);
    return node;
  }

  resolve(document.contents, 0);
}
