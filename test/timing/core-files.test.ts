import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { InputError, createTiming } from '../../src/index.js';
import { BUILT_IN_CORES } from '../../src/timing/built-in-cores.js';
import { coreJsonSchema, parseCore } from '../../src/timing/core-file.js';
import { PARAMETERS } from '../../src/timing/core.js';
import { windowsForms } from '../cli/workspace.js';
import { root } from '../support/tools.js';

function mistakeIn(text) {
  try {
    parseCore(text, 'my.yaml');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { file, line, message, hint } = error.diagnostics[0];
    return `${file}:${line}: ${message}${hint ? ` / ${hint}` : ''}`;
  }
}

test('a file changes only what it names', () => {
  const vio = BUILT_IN_CORES.get('vio')!;
  const text = 'version: 1\nextends: vio\ndata-cache:\n  size: 1k\n';
  const expected = { ...vio, name: 'my.yaml', 'data-cache': { ...vio['data-cache'], size: 1024 } };
  expect(parseCore(text, 'my.yaml')).toEqual(expected);
  for (const [, bytes] of windowsForms(text)) expect(parseCore(bytes, 'my.yaml')).toEqual(expected);
});

test.each([...BUILT_IN_CORES])('%s can be written as a file', (_, core) => {
  expect(parseCore(JSON.stringify(core), 'my.yaml')).toEqual(core);
});

// prettier-ignore
test.each([
  ['version: 2', '1: version must be 1'],
  ['extends: vi0', "1: extends takes three-stage, five-stage or vio, not 'vi0' / did you mean 'vio'?"],
  ['version: 1\ndata-cahce: {}', "2: there is no key 'data-cahce' here / did you mean 'data-cache'?"],
  ['data-cache:\n  size: 1k\n  wyas: 2', "3: there is no key 'wyas' here / did you mean 'ways'?"],
  ['data-cache:\n  size: 3000', '2: size takes a power of two from 4 to 64m, or perfect, not \'3000\' / the nearest are 2048 and 4096'],
  ['data-cache:\n  size: 1e30', '2: size takes a power of two from 4 to 64m'],
  ['data-cache:\n  size: 64m', '2: data-cache has 2,097,152 lines, and the limit is 262,144'],
  ['extends: vio\nattribute-cache:\n  miss: 3\n  line: 1k\n  ways: 8', '4: attribute-cache has 4,096 bytes, too few for 8 ways of 1024 bytes'],
  ['data-cache:\n  miss: 20', '1: data-cache has no size, so it would never miss'],
  ['latency:\n  divide: 0', '2: divide takes a whole number from 1 to 10,000'],
  ['prediction:\n  kind: twobit', "2: kind takes none, static or two-bit, not 'twobit' / did you mean 'two-bit'?"],
  ['pipeline:\n  stages: 5', '2: stages takes a list of 2 to 16 names'],
  ['pipeline:\n  stages: [IF, EX, EX]', "2: stages has 'EX' twice"],
  ['pipeline:\n  stages: [IF, EX, MEM, WB]', "2: memory names the stage 'ME', which this pipeline does not have"],
  ['pipeline:\n  jump: ID\n  memory: ID', '3: the memory stage (ID) cannot come before the execute stage (EX)'],
  ['pipeline:\n  execute: IF', '2: the first stage fetches'],
  ['- vio', '1: the file must be a mapping'],
])('%j is refused at its line', (text, expected) => {
  expect(mistakeIn(text)).toContain(`my.yaml:${expected}`);
});

test('the library suggests a built-in core', () => {
  expect(() => createTiming('five-stages')).toThrow("did you mean 'five-stage'?");
});

test('the manual has every parameter', () => {
  const manual = readFileSync(join(root, 'docs/timing.md'), 'utf8');
  const names = Object.entries(PARAMETERS).flatMap(([section, keys]) => [section, ...Object.keys(keys)]);
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

// To update it: npx vitest run test/timing/core-files -u
test('docs/core.schema.json is current', async () => {
  const filepath = join(root, 'docs/core.schema.json');
  const text = await format(JSON.stringify(coreJsonSchema()), {
    ...(await resolveConfig(filepath)),
    filepath,
  });
  await expect(text).toMatchFileSnapshot(filepath);
});
