// Every small change that the operators below can make to the machine's source.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import ts from 'typescript';

export const FOLDERS = ['src/objects', 'src/gc', 'src/core', 'src/translate/object'];

// prettier-ignore
const SWAPS = {
  comparison: { '<': '<=', '<=': '<', '>': '>=', '>=': '>', '===': '!==', '!==': '===' },
  logic: { '&&': '||', '||': '&&' },
  arithmetic: { '+': '-', '-': '+', '*': '/', '/': '*', '&': '|', '|': '&', '^': '|', '<<': '>>', '>>': '<<', '>>>': '<<' },
};

/** The translator and the interpreter's shortcuts build WebAssembly by calling these. */
// prettier-ignore
const BUILDER_SWAPS = {
  lt: 'ltu', ltu: 'lt', geu: 'ltu', eq: 'ne', ne: 'eq', add: 'sub', sub: 'add', shl: 'shr', shr: 'shl', sar: 'shr',
};

export const OPERATORS = [...Object.keys(SWAPS), 'guard', 'statement', 'condition', 'constant', 'builder'];

const GUARD_CALL = /(^|\.)(exitIf|require|check|permit|refuse)\w*$/;

const buildsWasm = (file) => file.text.includes('/wasm/expressions.js');

const isText = (node) =>
  ts.isStringLiteral(node) ||
  ts.isTemplateLiteral(node) ||
  (ts.isConditionalExpression(node) && isText(node.whenTrue));

/** The wording of messages is left alone. */
const isWording = (node) =>
  ts.isTemplateExpression(node) ||
  (ts.isConditionalExpression(node) && isText(node) && /['`][^'`]* /.test(node.getText()));

const refuses = (node) =>
  ts.isThrowStatement(node) ||
  ts.isBreakStatement(node) ||
  (ts.isBlock(node) && node.statements.some(ts.isThrowStatement));

/** Yields an operator, an expression and its replacement. A fourth says for which truth of it the two differ. */
function* changesOf(node) {
  const text = (part) => part.getText();
  if (ts.isBinaryExpression(node)) {
    for (const [operator, swaps] of Object.entries(SWAPS)) {
      const swapped = swaps[text(node.operatorToken)];
      if (swapped) yield [operator, node, `(${text(node.left)}) ${swapped} (${text(node.right)})`];
    }
  } else if (ts.isIfStatement(node) || ts.isConditionalExpression(node)) {
    const condition = node.condition ?? node.expression;
    const isGuard = node.thenStatement && refuses(node.thenStatement);
    yield [isGuard ? 'guard' : 'condition', condition, 'false', true];
    yield ['condition', condition, 'true', false];
  } else if (ts.isExpressionStatement(node) && !text(node).startsWith('super')) {
    const isGuard = ts.isCallExpression(node.expression) && GUARD_CALL.test(text(node.expression.expression));
    yield [isGuard ? 'guard' : 'statement', node.expression, 'undefined'];
  } else if (
    ts.isPrefixUnaryExpression(node) &&
    ['!', '~', '-'].includes(text(node)[0]) &&
    text(node)[1] !== '-'
  ) {
    yield [text(node)[0] === '!' ? 'logic' : 'arithmetic', node, text(node.operand)];
  } else if (ts.isNumericLiteral(node) && node.parent.name !== node) {
    yield ['constant', node, String(Number(node.text) + 1)];
  } else if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) {
    yield ['constant', node, String(text(node) === 'false')];
  } else if (ts.isCallExpression(node) && buildsWasm(node.getSourceFile())) {
    const name = text(node.expression);
    const parts = node.arguments.map(text);
    if (Object.hasOwn(BUILDER_SWAPS, name))
      yield ['builder', node, `builders.${BUILDER_SWAPS[name]}(${parts.join(', ')})`];
    if (name === 'or' || name === 'and') for (const part of parts) yield ['builder', node, part];
  }
}

function mutantsIn(path) {
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  // Outside the translator, WebAssembly is written once, for all that the process runs.
  const isCompiledOnce = buildsWasm(file) && !path.startsWith('src/translate/');
  const [mutants, earlier] = [[], new Map()];
  const visit = (node) => {
    if (ts.isTypeNode(node) || isWording(node)) return;
    for (const [operator, target, replacement, differsIf] of changesOf(node)) {
      const original = target.getText();
      // No position goes into the name, so a sample stays much the same while the source changes.
      const key = [path, original, replacement].join('\n');
      earlier.set(key, (earlier.get(key) ?? 0) + 1);
      mutants.push({
        id: digest(`${key}\n${earlier.get(key)}`),
        ...{
          path,
          operator,
          original,
          replacement,
          differsIf,
          start: target.getStart(),
          end: target.getEnd(),
        },
        line: file.getLineAndCharacterOfPosition(target.getStart()).line + 1,
        runsOnce: isCompiledOnce || ts.findAncestor(target.parent, ts.isFunctionLike) === undefined,
      });
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return mutants;
}

const digest = (text) => createHash('sha256').update(text).digest('hex').slice(0, 8);

export function allMutants() {
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  );
  return paths
    .filter((path) => path.endsWith('.ts'))
    .sort()
    .flatMap(mutantsIn);
}

export function shuffled(mutants, seed) {
  const keyed = mutants.map((mutant) => [digest(`${seed} ${mutant.id}`), mutant]);
  return keyed.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, mutant]) => mutant);
}
