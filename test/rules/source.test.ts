// What docs/architecture.md promises of the source: that a search for a rule finds every copy of it.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { FAULT_NAMES } from '../../src/objects/fault.js';
import { RULES } from '../../src/objects/rules.js';
import { rulesAsMarkdown } from '../../src/run/settings/rules-explained.js';
import { root } from '../support/tools.js';

function sourcesIn(...folders) {
  return folders.flatMap((folder) =>
    readdirSync(join(root, 'src', folder), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(root, 'src', folder, name))
      .map((path) => ({ path, text: readFileSync(path, 'utf8') })),
  );
}

const machine = sourcesIn('objects', 'gc', 'core', 'load')
  .map(({ text }) => text)
  .join('\n');

test('every fault has its rule function', () => {
  const named = machine.match(/The rules? behind .*/g).join('\n');
  expect(FAULT_NAMES.filter((name) => !named.includes(`\`${name}\``))).toEqual([]);
});

test('every rule names a function that exists', () => {
  const missing = Object.values(RULES).filter(
    ({ appliedBy }) => !new RegExp(`(function|get|private) ${appliedBy}\\(`).test(machine),
  );
  expect(missing).toEqual([]);
});

test('every fast path with a check says what it serves', () => {
  const statements = sourcesIn('translate/object').flatMap(({ path, text }) => [
    ...ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true).statements,
  ]);
  const checking = statements
    .map((each) => each.getFullText())
    .filter((text) => /\.(exitIf|require\w*)\(/.test(text));
  expect(checking.length).toBeGreaterThan(40);
  expect(checking.filter((text) => !text.includes('Serves '))).toEqual([]);
  const named = checking.flatMap((text) => text.match(/Serves .*/)[0].match(/(?<=`)[\w-]+(?=`)/g) ?? []);
  expect(named.filter((name) => !FAULT_NAMES.includes(name) && !(name in RULES))).toEqual([]);
});

test("the object machine's state does not know its handlers", () => {
  const hart = join(root, 'src/core/object/hart.ts');
  const reached = new Set([hart]);
  for (const path of reached) {
    for (const [, target] of readFileSync(path, 'utf8').matchAll(/from '(\..*)\.js'/g)) {
      expect(join(dirname(path), `${target}.ts`), path).not.toBe(hart);
      reached.add(join(dirname(path), `${target}.ts`));
    }
  }
});

test("the manual has the table's rows", () => {
  const cells = (text) =>
    text.split('\n').map((row) =>
      row
        .split('|')
        .map((cell) => cell.trim().replace(/^-+$/, '-'))
        .join('|'),
    );
  expect(cells(readFileSync(join(root, 'docs/rules.md'), 'utf8')).join('\n')).toContain(
    cells(rulesAsMarkdown()).join('\n'),
  );
});
