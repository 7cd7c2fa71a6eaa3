// Draws a captured terminal screen as SVG.
const CELL = { width: 8.43, height: 18 };
const MARGIN = 14;
const TITLE_HEIGHT = 34;
const THEME = {
  background: '#161a23',
  text: '#d5dae5',
  faint: '#7f889d',
  rule: '#414a5e',
  31: '#ff7a85',
  32: '#9ad98a',
  33: '#f2cc72',
  34: '#74b0ff',
  35: '#d3a0f7',
  36: '#63d5dc',
};

// prettier-ignore
const CODES = {
  0: { bold: false, faint: false, inverse: false, colour: undefined },
  1: { bold: true }, 2: { faint: true }, 22: { bold: false, faint: false },
  7: { inverse: true }, 27: { inverse: false }, 39: { colour: undefined }, 49: {},
};

/** Fonts leave gaps between these, so they are drawn: the two edges of its cell that each one joins. */
const RULES = {
  '─': 'lr',
  '━': 'lr',
  '│': 'tb',
  '╭': 'rb',
  '╮': 'lb',
  '╰': 'rt',
  '╯': 'lt',
  '┬': 'lrb',
  '├': 'tbr',
};
const EDGES = { l: [0, 0.5], r: [1, 0.5], t: [0.5, 0], b: [0.5, 1] };

const round = (number) => Number(number.toFixed(2));
const escaped = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const pointAt = (column, row) => [
  round(MARGIN + column * CELL.width),
  round(TITLE_HEIGHT + row * CELL.height),
];

/** Stretches of one style: a word, or one repeated drawn character. */
function* runsOf(capture) {
  let style = CODES[0];
  for (const [row, line] of capture.split('\n').entries()) {
    let column = 0;
    for (const [index, piece] of line.split('\x1b[').entries()) {
      const [, codes, text] = index === 0 ? ['', '', piece] : /^([\d;]*)m(.*)/.exec(piece);
      for (const code of codes.match(/\d+/g) ?? [])
        style = { ...style, ...(CODES[code] ?? { colour: THEME[code] }) };
      for (const run of text.match(/([─━█░ ])\1*|[!-~]+|./gu) ?? []) {
        yield { text: run, row, column, ...style };
        column += [...run].length;
      }
    }
  }
}

function draw({ text, row, column, bold, faint, inverse, colour }) {
  const [x, y] = pointAt(column, row);
  const cells = [...text].length;
  const ink = colour ?? (faint ? THEME.faint : THEME.text);
  const box = (fill, inset) =>
    `<rect x="${x}" y="${y + inset}" width="${round(cells * CELL.width + 0.4)}" height="${CELL.height - 2 * inset}" fill="${fill}"/>`;
  if (text[0] === '█' || text[0] === '░') return box(text[0] === '█' ? ink : '#2a3040', 4);
  if (text[0] in RULES) {
    const [from, to, branch] = [...RULES[text[0]]].map((edge) =>
      pointAt(column + EDGES[edge][0] * cells, row + EDGES[edge][1]),
    );
    const centre = pointAt(column + cells / 2, row + 0.5);
    const path = `M${from}Q${centre} ${to}${branch ? `M${centre}L${branch}` : ''}`;
    return `<path d="${path}" fill="none" stroke="${faint ? THEME.rule : ink}" stroke-width="${text[0] === '━' ? 2 : 1}"/>`;
  }
  const ground = inverse ? box(ink, 1) : '';
  if (text[0] === ' ') return ground;
  const fit = cells > 1 ? ` textLength="${round(cells * CELL.width)}"` : '';
  const weight = bold ? ' font-weight="bold"' : '';
  return `${ground}<text x="${x}" y="${y + 14}" fill="${inverse ? THEME.background : ink}"${weight}${fit}>${escaped(text)}</text>`;
}

export function terminalPicture(capture, { columns, rows, title }) {
  const [right, bottom] = pointAt(columns, rows);
  const [width, height] = [Math.ceil(right + MARGIN), bottom + MARGIN];
  const lights = ['#ff6058', '#ffbd2e', '#28c941'].map(
    (fill, index) => `<circle cx="${22 + 18 * index}" cy="17" r="5.5" fill="${fill}"/>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${width}" height="${height}" rx="9" fill="${THEME.background}"/>`,
    ...lights,
    `<text x="${width / 2}" y="21" text-anchor="middle" font-size="12" fill="${THEME.faint}">${escaped(title)}</text>`,
    ...Array.from(runsOf(capture), draw).filter(Boolean),
    '</svg>\n',
  ].join('\n');
}
