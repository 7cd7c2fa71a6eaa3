// Draws a graph without Graphviz: the roots in one column, and each further pointer one column to the right.
import { NODE_COLOURS, escapeXml, type Graph, type GraphNode, type GraphRow } from './model.js';

const CHARACTER = 7.3;
const ROW = 19;
const PADDING = 8;
const MARGIN = 20;
const NODE_GAP = 16;
const COLUMN_GAP = 84;

/** A list would make one long row, so its cells stack up until a column is this high. */
const CHAIN_HEIGHT = 720;

interface Box {
  readonly node: GraphNode;
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

/** Wide characters take about two places. */
const lengthOf = (text: string): number =>
  text.length + (text.match(/[\u2e80-\ud7ff\uf900-\uff60]/g)?.length ?? 0);
const heightOf = ({ rows }: GraphNode): number => (rows.length + 1) * ROW + 4;
const labelWidth = ({ rows }: GraphNode): number => Math.max(0, ...rows.map(({ label }) => label.length + 1));

function widthOf(node: GraphNode): number {
  const longest = Math.max(
    lengthOf(node.title),
    ...node.rows.map(({ text }) => labelWidth(node) + lengthOf(text) + 1),
  );
  return Math.ceil(longest * CHARACTER) + 2 * PADDING;
}

function columnsOf(nodes: readonly GraphNode[]): GraphNode[][] {
  const columns: GraphNode[][] = [];
  let inChain = false;
  for (let depth = 0; depth <= Math.max(...nodes.map((node) => node.depth)); depth++) {
    const layer = nodes.filter((node) => node.depth === depth);
    const last = columns[columns.length - 1];
    const single = depth > 0 && layer.length === 1;
    if (single && inChain && last.reduce((sum, node) => sum + heightOf(node) + NODE_GAP, 0) < CHAIN_HEIGHT)
      last.push(...layer);
    else if (layer.length > 0) columns.push(layer);
    inChain = single;
  }
  return columns;
}

function layOut(nodes: readonly GraphNode[]): Map<string, Box> {
  const boxes = new Map<string, Box>();
  let x = MARGIN;
  for (const column of columnsOf(nodes)) {
    const width = Math.max(...column.map(widthOf));
    let y = MARGIN + 2 * ROW;
    for (const node of column) {
      boxes.set(node.id, { node, x, y, width });
      y += heightOf(node) + NODE_GAP;
    }
    x += width + COLUMN_GAP;
  }
  return boxes;
}

function drawNode({ node, x, y, width }: Box): string {
  const { fill, line } = NODE_COLOURS[node.kind];
  const dashes = node.kind === 'garbage' ? ' stroke-dasharray="4 3"' : '';
  const rows = node.rows.map(({ label, text, dead }, index) => {
    const baseline = (index + 2) * ROW - 3;
    const style = dead ? ` fill="${NODE_COLOURS.freed.line}" font-weight="bold"` : '';
    const indent = PADDING + Math.round(labelWidth(node) * CHARACTER);
    return `<text x="${PADDING}" y="${baseline}" fill="#70757a">${escapeXml(label)}</text><text x="${indent}" y="${baseline}"${style}>${escapeXml(text)}</text>`;
  });
  return [
    `<g id="${node.id}" transform="translate(${x} ${y})">`,
    `<rect width="${width}" height="${heightOf(node)}" rx="5" fill="#fff"/>`,
    `<rect width="${width}" height="${ROW + 1}" rx="5" fill="${fill}"/>`,
    `<rect width="${width}" height="${heightOf(node)}" rx="5" fill="none" stroke="${line}"${dashes}/>`,
    `<text x="${PADDING}" y="${ROW - 5}" font-weight="bold" fill="${line}">${escapeXml(node.title)}</text>`,
    ...rows,
    '</g>',
  ].join('\n');
}

/** An arrow leaves its row on the right, and enters a later column from the left and any other from the right. */
function drawArrow(from: Box, row: number, { dead }: GraphRow, to: Box): string {
  const [x1, y1] = [from.x + from.width, from.y + (row + 1.5) * ROW + 2];
  const [forward, y2] = [to.x > from.x, to.y + ROW / 2];
  const x2 = forward ? to.x : to.x + to.width;
  const reach = forward ? COLUMN_GAP / 2 : Math.round(Math.min(COLUMN_GAP - 10, 26 + Math.abs(y2 - y1) / 8));
  const path = `M${x1} ${y1}C${x1 + reach} ${y1} ${x2 + (forward ? -reach : reach)} ${y2} ${x2} ${y2}`;
  const style = dead ? `stroke="${NODE_COLOURS.freed.line}" stroke-dasharray="4 3"` : 'stroke="#5f6368"';
  return `<path d="${path}" fill="none" ${style} marker-start="url(#dot)" marker-end="url(#arrow)"/>`;
}

export function svgOf({ nodes, caption }: Graph): string {
  const layout = layOut(nodes);
  const boxes = [...layout.values()];
  const right = Math.max(
    caption.length * CHARACTER + 2 * MARGIN,
    ...boxes.map((box) => box.x + box.width + COLUMN_GAP),
  );
  const [width, height] = [
    Math.ceil(right),
    Math.max(...boxes.map(({ node, y }) => y + heightOf(node))) + MARGIN,
  ];
  const arrows = boxes.flatMap((box) =>
    box.node.rows.flatMap((row, index) => {
      const target = layout.get(row.target ?? '');
      return target ? [drawArrow(box, index, row, target)] : [];
    }),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="12" fill="#202124">`,
    '<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" orient="auto"><path d="M0 0L8 4L0 8z" fill="#5f6368"/></marker>',
    '<marker id="dot" viewBox="0 0 6 6" refX="3" refY="3" markerWidth="6" markerHeight="6"><circle cx="3" cy="3" r="3" fill="#5f6368"/></marker></defs>',
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${MARGIN}" y="${MARGIN + 12}" fill="#70757a">${escapeXml(caption)}</text>`,
    ...boxes.map(drawNode),
    ...arrows,
    '</svg>\n',
  ].join('\n');
}
