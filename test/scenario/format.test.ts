import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { parseScenarios } from '../../src/check/scenario/parse.js';
import { runScenario } from '../../src/check/scenario/run.js';
import { scenarioJsonSchema } from '../../src/check/scenario/schema.js';
import { textDifference } from '../../src/check/scenario/text-difference.js';
import { windowsForms } from '../cli/workspace.js';
import { root } from '../support/tools.js';

const parse = (text, overrides = {}) => parseScenarios(text, 's.yaml', overrides);

function differences(source, expectations, more = '') {
  const [scenario] = parse(
    `${more}\nsource: |\n  ${source.replaceAll('; ', '\n  ')}\nexpect: ${expectations}\n`,
  );
  return runScenario(scenario, assemble({ name: 's.yaml', text: scenario.program.source })).join('\n');
}

describe('an expectation', () => {
  const PRINTS = 'li a0, 13; li a7, 1; ecall; li t0, -1; alci s0, 8; addi s0, s0, 4; ret';
  const FAULTS = 'main: nop; lw   a0, 0(zero)';

  it.each([
    [PRINTS, '{exit-code: 13}', '{exit-code: 0}', 'exit-code: expected 0, got 13'],
    [PRINTS, '{output: 13}', '{output: 013}', '- "013"\n  + "13"'],
    [PRINTS, '{output: "13"}', '{output: ""}', '+ "13"'],
    [PRINTS, '{output: {contains: 3}}', '{output: {contains: 4}}', 'expected it to contain "4", got "13"'],
    [PRINTS, '{output: {matches: ^1\\d$}}', '{output: {matches: ^3}}', 'expected it to match'],
    [PRINTS, '{error-output: ""}', '{error-output: "13"}', 'error-output differs'],
    [
      PRINTS,
      '{status: exited}',
      '{status: limit}',
      'expected the step limit, but the program exited with 13',
    ],
    [
      PRINTS,
      '{registers: {t0: -1, x5: 0xffffffff}}',
      '{registers: {t0: 0}}',
      't0: expected null (data 0), got data 0xffffffff (-1)',
    ],
    [
      PRINTS,
      '{registers: {s0: {kind: ordinary, index: 4, read-only: false}}}',
      '{registers: {s0: {index: 0}}}',
      's0: expected index 0, got index 4',
    ],
    [PRINTS, '{stats: {instructions: 7}}', '{stats: {instructions: 0}}', 'instructions: expected 0, got 7'],
    [
      PRINTS,
      '{stats: {objects-allocated: {min: 1, max: 1}}}',
      '{stats: {objects-allocated: {min: 2}}}',
      'expected at least 2, got 1',
    ],
    [
      PRINTS,
      '{stats: {instructions: {max: 7}}}',
      '{stats: {instructions: {max: 6}}}',
      'expected at most 6, got 7',
    ],
    [
      PRINTS,
      '{exit-code: 13}',
      '{fault: out-of-bounds}',
      'expected the fault out-of-bounds, but the program exited',
    ],
    [
      FAULTS,
      '{fault: null-dereference}',
      '{fault: out-of-bounds}',
      'expected out-of-bounds, got null-dereference',
    ],
    [FAULTS, '{fault: {line: 2}}', '{fault: {line: 1}}', 'fault line: expected 1, got 2'],
    [FAULTS, '{fault: {at: lw a0}}', '{fault: {at: nop}}', 'expected at "nop", got "lw a0, 0(zero)"'],
    [FAULTS, '{fault: {routine: main}}', '{fault: {routine: other}}', 'expected other, got main'],
    [
      FAULTS,
      '{status: faulted}',
      '{output: ""}',
      'but the program faulted\n  fault: null-dereference: the pointer is null\n    --> s.yaml:4',
    ],
  ])('%# holds for %s with %s, and not with %s', (source, right, wrong, message) => {
    expect(differences(source, right)).toBe('');
    expect(differences(source, wrong)).toContain(message);
  });

  it('sees the input and the settings', () => {
    expect(differences('li a7, 5; ecall; ret', '{exit-code: 7}', 'input: 7')).toBe('');
    expect(
      differences('1: j 1b', '{status: limit, stats: {instructions: 9}}', 'machine: {max-steps: 9}'),
    ).toBe('');
  });

  it('fails for a program that loops, or prints, for ever', () => {
    expect(differences('1: j 1b', '{output: ""}')).toContain(
      'still running at s.yaml:3 after 100,000,000 instructions',
    );
    expect(differences('li a7, 35; 1: ecall; j 1b', '{exit-code: 0}')).toContain(
      'more than 4,194,304 characters',
    );
  });
});

it('a difference shows the lines that differ, with their neighbours', () => {
  expect(textDifference('a\nb\nc\nd\ne\n', 'a\nb\nc\nd \ne\n')).toEqual([
    'differs at line 4 (- expected, + actual)',
    '  "b\\n"',
    '  "c\\n"',
    '- "d\\n"',
    '+ "d \\n"',
    '  "e\\n"',
  ]);
  expect(textDifference(`${'x'.repeat(500)}a`, `${'x'.repeat(500)}b`)[2]).toMatch(/^\+ …"x+b"$/);
});

describe('a file', () => {
  const SHARED = `program: a.s
machine: {heap: 1k, stack: 1k}
matrix: {engine: [interpreter, translator], key-bits: [4, 5]}
expect: {exit-code: 0}
scenarios:
  - name: café
    expect:
      output: |
        é
  - source: nop
    machine: {heap: 2k, key-bits: 9}
`;

  it('shares its keys, and multiplies its matrix', () => {
    const scenarios = parse(SHARED);
    expect(scenarios.map(({ name }) => name)).toEqual([
      'café [key-bits=4, engine=interpreter]',
      'café [key-bits=4, engine=translator]',
      'café [key-bits=5, engine=interpreter]',
      'café [key-bits=5, engine=translator]',
      's 2 [engine=interpreter]',
      's 2 [engine=translator]',
    ]);
    expect(scenarios[0].expect).toEqual({ 'exit-code': 0, output: 'é\n' });
    expect(scenarios[5]).toMatchObject({
      line: 10,
      settings: { heap: 2048, stack: 1024, keyBits: 9, engine: 'translator' },
    });
  });

  it('yields to the command line', () => {
    expect(
      parse(SHARED, { engine: 'auto', heap: 64 }).map(({ settings }) => [settings.engine, settings.heap]),
    ).toEqual(Array(3).fill(['auto', 64]));
  });

  it.each(windowsForms(SHARED))('is the same in %s', (_, content) =>
    expect(parse(content)).toEqual(parse(SHARED)),
  );

  const ELEVEN = '[3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]';

  it.each([
    ['', /^s.yaml.*has no program/],
    ['program: a.s', /^s.yaml:1:1: .*expects nothing/],
    ['program: a.s\nexpect:', /^s.yaml:2:1: .*expect must be a mapping/],
    ['program: a.s\nexpect: {}', /^s.yaml:2:9: .*checks nothing/],
    ['program: a.s\nexpect: {registers: {}}', /registers is empty/],
    ['program: a.s\nexpect: {output: {contains: ""}}', /contains is empty/],
    ['program: a.s\nexpect: {output: {matches: ""}}', /matches is empty/],
    ['program: a.s\nexpect: {stats: {instructions: {min: 5, max: 1}}}', /^s.yaml:2:.*min above its max/],
    ['source: >\n  li a0, 1 # one\n  li a0, 2\nexpect: {exit-code: 1}', /^s.yaml:1:[^]*write 'source: \|'/],
    ['source: |\n  int main(void) {}\nexpect: {exit-code: 0}', /^s.yaml:1:[^]*add 'language: c'/],
    ['program: a.s\nexpect:\n  output:', /^s.yaml:3:3: .*output must be text/],
    ['program: a.s\nexpcet: {exit-code: 0}', /^s.yaml:2:1: [^]*did you mean 'expect'/],
    ['scenarios:\n- program: a.s\n  expect:\n    exitCode: 0', /^s.yaml:4:5: [^]*did you mean 'exit-code'/],
    [
      'scenarios:\n- {program: a.s, expect: {exit-code: 0}}\n- program: a.s',
      /^s.yaml:3:3: .*expects nothing/,
    ],
    ['program: a.s\nexpect: {fault: out-of-bound}', /did you mean 'out-of-bounds'/],
    ['program: a.s\nexpect: {fault: {nmae: x}}', /did you mean 'name'/],
    ['program: a.s\nexpect: {registers: {a00: 1}}', /did you mean 'a0'/],
    ['program: a.s\nexpect: {stats: {key-sweep: 1}}', /did you mean 'key-sweeps'/],
    ['program: a.s\nexpect: {output: {matches: "("}}', /no regular expression/],
    ['program: a.s\nexpect: {exit-code: 0, fault: breakpoint}', /ends in one way only/],
    ['program: a.s\nsource: nop\nexpect: {exit-code: 0}', /^s.yaml:2:1: .*not both/],
    ['program: |\n  nop\nexpect: {exit-code: 0}', /under 'source: \|'/],
    ['scenarios: []', /scenarios is an empty list/],
    ['program: a.s\nmatrix: {heap: []}\nexpect: {exit-code: 0}', /heap is an empty list/],
    ['program: a.s\nmatrix:\n  engine: [auto, fast]\nexpect: {exit-code: 0}', /^s.yaml:3:18: .*not 'fast'/],
    [
      'program: a.s\nmachine: {gc-every: 1}\nmatrix: {gc: [auto, off]}\nexpect: {exit-code: 0}',
      /^s.yaml:3:1: .*gc is off/,
    ],
    [
      `program: a.s\nmatrix: {key-bits: ${ELEVEN}, gc-seed: ${ELEVEN}, gc-every: ${ELEVEN}}\nexpect: {exit-code: 0}`,
      /1,331 combinations, and the limit is 1,000/,
    ],
    ['version: 2\nprogram: a.s\nexpect: {exit-code: 0}', /version must be 1/],
  ])('is refused for %j', (text, message) => expect(() => parse(text)).toThrow(message));
});

// To update it: npx vitest run test/scenario -u
it('docs/scenario.schema.json is current', async () => {
  const filepath = join(root, 'docs/scenario.schema.json');
  const text = await format(JSON.stringify(scenarioJsonSchema()), {
    ...(await resolveConfig(filepath)),
    filepath,
  });
  expect(JSON.parse(text).definitions.expect).toMatchObject({
    additionalProperties: false,
    minProperties: 1,
  });
  await expect(text).toMatchFileSnapshot(filepath);
});
