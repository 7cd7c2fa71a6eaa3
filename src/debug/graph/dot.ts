import { NODE_COLOURS, escapeXml, type Graph, type GraphNode } from './model.js';

/** Graphviz reads `\N` and the like in a label even after it has decoded the entities. */
const text = (raw: string): string => escapeXml(raw.replaceAll('\\', '\\\\'));

function table({ kind, title, rows }: GraphNode): string {
  const { fill, line } = NODE_COLOURS[kind];
  const cells = rows.map(({ label, text: value, dead }, index) => {
    const content = dead
      ? `<font color="${NODE_COLOURS.freed.line}"><b>${text(value)}</b></font>`
      : text(value);
    return `<tr><td align="left">${text(label)}</td><td align="left" port="r${index}">${content}</td></tr>`;
  });
  return [
    `<table border="0" cellborder="1" cellspacing="0" cellpadding="3" color="${line}">`,
    `<tr><td colspan="2" bgcolor="${fill}" port="title"><b>${text(title)}</b></td></tr>`,
    ...cells,
    '</table>',
  ].join('\n    ');
}

export function dotOf({ nodes, caption }: Graph): string {
  const edges = nodes.flatMap(({ id, rows }) =>
    rows.flatMap(({ target, dead }, index) => {
      const style = dead ? ` [color="${NODE_COLOURS.freed.line}", style=dashed]` : '';
      return target ? [`  ${id}:r${index}:e -> ${target}:title${style};`] : [];
    }),
  );
  return [
    'digraph heap {',
    `  graph [rankdir=LR, fontname="monospace", label="${caption}"];`,
    '  node [shape=plain, fontname="monospace", fontsize=11];',
    ...nodes.map((node) => `  ${node.id} [label=<${table(node)}>];`),
    ...edges,
    '}\n',
  ].join('\n');
}
