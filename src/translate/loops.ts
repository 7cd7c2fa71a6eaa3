// Pass 2: arrange a region's nodes as nested loops, in an order in which every other edge goes forward.
import type { Node } from './region.js';

export interface Loop {
  readonly header: Node;
  /** The header first. */
  readonly items: Item[];
  /** With those of inner loops. */
  readonly nodes: ReadonlySet<Node>;
}

export type Item = Node | Loop;

export const isLoop = (item: Item): item is Loop => 'header' in item;

export interface Arrangement {
  readonly items: readonly Item[];
  readonly predecessors: ReadonlyMap<Node, readonly Node[]>;
  /** For each node, the most instructions that can run from it until the budget is next checked. */
  readonly longestPath: ReadonlyMap<Node, number>;
}

interface Search {
  /** Reverse postorder. */
  readonly order: Node[];
  readonly isAncestor: (ancestor: Node, node: Node) => boolean;
}

function depthFirst(entry: Node): Search {
  const entered = new Map<Node, number>();
  const left = new Map<Node, number>();
  const visit = (node: Node): void => {
    entered.set(node, entered.size);
    // Visiting the fall-through last puts it next in the order.
    for (let index = node.successors.length - 1; index >= 0; index--) {
      if (!entered.has(node.successors[index])) visit(node.successors[index]);
    }
    left.set(node, entered.size);
  };
  visit(entry);
  const isAncestor = (ancestor: Node, node: Node): boolean => {
    const time = entered.get(node) ?? 0;
    return (entered.get(ancestor) ?? 0) <= time && time < (left.get(ancestor) ?? 0);
  };
  return { order: [...left.keys()].reverse(), isAncestor };
}

function predecessorsIn(order: readonly Node[]): Map<Node, Node[]> {
  const predecessors = new Map(order.map((node): [Node, Node[]] => [node, []]));
  for (const node of order) for (const successor of node.successors) predecessors.get(successor)?.push(node);
  return predecessors;
}

/** The nodes on the way from `header` to `latch`, or undefined if that way can be joined in the middle. */
function loopBody(
  header: Node,
  latch: Node,
  search: Search,
  predecessors: Map<Node, Node[]>,
): Set<Node> | undefined {
  const body = new Set([header, latch]);
  for (const node of body) {
    if (!search.isAncestor(header, node)) return undefined;
    if (node !== header) for (const predecessor of predecessors.get(node) ?? []) body.add(predecessor);
  }
  return body;
}

function nest(order: readonly Node[], bodies: ReadonlyMap<Node, Set<Node>>, own?: Node): Item[] {
  const items: Item[] = [];
  const nested = new Set<Node>();
  for (const node of order) {
    if (nested.has(node)) continue;
    const nodes = node === own ? undefined : bodies.get(node);
    for (const inner of nodes ?? []) nested.add(inner);
    items.push(
      nodes
        ? {
            header: node,
            nodes,
            items: nest(
              order.filter((inner) => nodes.has(inner)),
              bodies,
              node,
            ),
          }
        : node,
    );
  }
  return items;
}

export function arrange(entry: Node): Arrangement {
  const search = depthFirst(entry);
  const predecessors = predecessorsIn(search.order);
  const bodies = new Map<Node, Set<Node>>();
  let cut = false;
  for (const latch of search.order) {
    latch.successors.forEach((header, index) => {
      if (!search.isAncestor(header, latch)) return;
      const body = loopBody(header, latch, search, predecessors);
      // WebAssembly has no loop with two entries, so this edge goes on in another region.
      if (!body) latch.successors[index] = { address: header.address, end: 'leave', successors: [] };
      else bodies.set(header, new Set([...(bodies.get(header) ?? []), ...body]));
      cut ||= !body;
    });
  }
  if (cut) return arrange(entry);

  const longestPath = new Map<Node, number>();
  for (const node of search.order.toReversed()) {
    const checksAgain = node.step?.flow === 'call' && !node.step.inlined;
    const onward = checksAgain ? [] : node.successors.filter((successor) => !bodies.has(successor));
    longestPath.set(
      node,
      (node.step?.upper ? 2 : 1) + Math.max(0, ...onward.map((next) => longestPath.get(next) ?? 0)),
    );
  }
  return { items: nest(search.order, bodies), predecessors, longestPath };
}
