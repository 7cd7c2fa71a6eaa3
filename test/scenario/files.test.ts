import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { parseScenarios } from '../../src/check/scenario/parse.js';
import { runScenario } from '../../src/check/scenario/run.js';

const APPENDS = assemble(
  '.data\nname: .asciz "log"\n.text\nla a0, name\nli a1, 9\nli a7, 1024\necall\nla a1, name\nli a2, 3\nli a7, 64\necall',
);

const parse = (text, overrides = {}) => parseScenarios(`source: ret\n${text}`, 's.yaml', overrides);
const differences = (text) =>
  parse(text)
    .flatMap((scenario) => runScenario(scenario, APPENDS))
    .join('\n');

describe('files', () => {
  it.each([
    ['{log: 013log}', '{log: 13log}', 'file log differs'],
    ['{log: {contains: 3l}}', '{log: {matches: ^l}}', 'file log: expected it to match'],
    ['{007: 1.50}', '{7: 1.50}', 'file 7: there is none'],
    ['{log: {exists: true}}', '{lgo: {exists: true}}', "there is none; did you mean 'log'?"],
    ['{none: {exists: false}}', '{log: {exists: false}}', 'expected none, but there is one'],
    ['{raw: !!binary /wA=}', '{raw: !!binary /wE=}', 'expected byte 1 to be 1, got 0'],
    ['{raw: !!binary /wA=}', '{raw: "\\ufffd\\0"}', 'expected byte 0 to be 239, got 255'],
    ['{raw: !!binary /wA=}', '{raw: !!binary /w==}', 'expected 1 byte, got 2'],
  ])('expects %s and not %s', (right, wrong, message) => {
    const given = 'files: {log: 013, 007: 1.50, raw: !!binary /wA=}\nmatrix: {flat: [true, false]}';
    expect(differences(`${given}\nexpect: {files: ${right}}`)).toBe('');
    expect(differences(`${given}\nexpect: {files: ${wrong}}`)).toContain(message);
  });

  it('are merged over the shared ones, as the environment is', () => {
    const [scenario] = parse(
      'files: {a: 1, b: 2}\nenvironment: {A: 01}\nscenarios: [{files: {b: 3}, environment: {B: true}, expect: {exit-code: 0}}]',
    );
    expect(scenario).toMatchObject({ files: { a: '1', b: '3' }, environment: { A: '01', B: 'true' } });
  });

  it.each([
    ['files:\n  a: x\n  a/b: y', "s.yaml:4:3: error: the file 'a/b' cannot be made"],
    ['files: [a]', 's.yaml:2:8: error: files must be a mapping'],
    ['files:\n  a:', 's.yaml:3:3: error: a must be text'],
    ['environment: {A=B: c}', "s.yaml:2:15: error: 'A=B' cannot be the name"],
    ['scenarios: [{expect: {files: {}}}]', 'files is empty, so it checks nothing'],
    ['scenarios: [{expect: {files: {a: {contain: x}}}}]', "did you mean 'contains'?"],
    [
      'scenarios: [{expect: {files: {a: {exists: false, contains: x}}}}]',
      'cannot be absent and have content',
    ],
  ])('refuses %s', (text, message) => {
    expect(() => parse(`${text}\nexpect: {exit-code: 0}`)).toThrow(message);
  });
});

describe('rules', () => {
  const MISALIGNED = assemble('alci s0, 8\nlw a0, 1(s0)');
  const runs = (text, overrides = {}) =>
    parse(`${text}\nexpect: {exit-code: 0}`, overrides).map((scenario) => [
      scenario.name,
      runScenario(scenario, MISALIGNED).length === 0,
    ]);

  it('vary in a matrix, over those of the machine', () => {
    const text =
      'machine: {rules: c, rule: {collector: sliding}}\nmatrix: {rule: {misaligned: [fault, allow]}}';
    expect(runs(text)).toEqual([
      ['s [misaligned=fault]', false],
      ['s [misaligned=allow]', true],
    ]);
    expect(parse(`${text}\nexpect: {exit-code: 0}`)[1].settings).toEqual({
      rules: 'c',
      rule: { collector: 'sliding', misaligned: 'allow' },
    });
  });

  it('do not vary where an entry or the command line fixes them', () => {
    const matrix = 'matrix: {rule: {misaligned: [fault, allow]}}';
    expect(runs(matrix, { rule: { misaligned: 'allow' } })).toEqual([['s', true]]);
    expect(runs(`${matrix}\nscenarios: [{machine: {rule: {misaligned: fault}}}]`)).toEqual([['s 1', false]]);
  });

  it.each([
    ['matrix: {rule: {misaligned: [alow]}}', "did you mean 'allow'?"],
    ['matrix: {rule: {misalined: [allow]}}', "did you mean 'misaligned'?"],
    ['machine: {rules: d}', 'takes sheet or c'],
  ])('refuses %s', (text, message) => {
    expect(() => runs(text)).toThrow(message);
  });
});
