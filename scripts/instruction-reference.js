// Prints the instruction reference, from the records: node scripts/instruction-reference.js > docs/instructions.md
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';

const modules = ['catalogue', 'diagram', 'encode', 'explain'];
const { outputFiles } = await build({
  stdin: {
    contents: modules.map((name) => `export * from './${name}.js';`).join('\n'),
    resolveDir: fileURLToPath(new URL('../src/isa', import.meta.url)),
  },
  bundle: true,
  format: 'esm',
  write: false,
});
const isa = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
const extensions = [...isa.STANDARD, ...isa.DRAFTS];

const code = (text) => `\`${text}\``;
const prose = (text) => text.replace(/`[^`]*`|[~<*]/g, (part) => (part.length > 1 ? part : `\\${part}`));
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

function instructionRow(encoding) {
  const forms = isa.formsOfEncoding(encoding).map((form) => {
    const implied = isa.impliedText(form);
    return code(isa.syntaxText(form)) + (implied && ` (${implied})`);
  });
  const limits = isa.operandLimits(encoding).join('; ');
  const faults = isa.faultsOf(encoding).join(', ');
  const meaning = [
    encoding.expandsTo ? code(encoding.meaning) : prose(encoding.meaning),
    encoding.description && prose(encoding.description),
    limits && `_${limits}_`,
    faults && `Faults: ${faults}`,
  ];
  const fields = isa.fieldsOf(encoding).map((field) => field.label);
  return row([forms.join('<br>'), meaning.filter(Boolean).join('<br>'), code(fields.join(' '))]);
}

function section(extension) {
  const described = extension.encodings().filter((encoding) => !encoding.variantOf);
  const own = described.filter((encoding) => isa.extensionsWith(encoding)[0] === extension);
  const shared = described.filter((encoding) => !own.includes(encoding));
  const state = isa.DRAFTS.includes(extension)
    ? ` Off unless you give ${code(`--isa +${extension.name}`)}.`
    : '';
  const also = shared.map((encoding) => code(encoding.mnemonic)).join(', ');
  return [
    `## ${isa.properName(extension)}`,
    '',
    `${extension.title}.${state}${also && ` It also has these, described above: ${also}.`}`,
    '',
    row(['Syntax', 'Meaning', 'Encoding']),
    row(['---', '---', '---']),
    ...own.map(instructionRow),
  ].join('\n');
}

console.log(`# Instructions

<!-- Generated from src/isa: node scripts/instruction-reference.js > docs/instructions.md -->

${extensions.map((extension) => `[${isa.properName(extension)}](#${extension.name})`).join(' · ')}

\`zor explain NAME\` shows one instruction with its bit positions. [Extensions](extensions.md) tells how to turn
each group on and off.

An encoding lists its fields from the top bit down; \`-\` marks a bit that the machine ignores. Besides the faults
listed, an instruction that writes sp pushes, resizes or pops a frame, and so can raise \`frame-state\` or
\`stack-overflow\`.

<!-- prettier-ignore-start -->

${extensions.map(section).join('\n\n')}

<!-- prettier-ignore-end -->`);
