import { expect, it } from 'vitest';
import { parseScenarios } from '../../src/check/scenario/parse.js';

it.each([
  ['file: a.s', "did you mean 'program'?"],
  ['stdin: 5', "did you mean 'input'?"],
  ['settings: { heap: 1m }', "did you mean 'machine'?"],
  ['expect: { stdout: 5 }', "did you mean 'output'?"],
  ['expect: { exit_status: 5 }', "did you mean 'exit-code'?"],
  ['expect: { statistics: {} }', "did you mean 'stats'?"],
  ['exitCode: 0', "write 'exit-code:' under 'expect:'"],
  ['scenarios: [{ stdout: 5 }]', "write 'output:' under 'expect:'"],
  ['key-bits: 3', "write 'key-bits:' under 'machine:'"],
  ['- program: a.s', "put the list under 'scenarios:'"],
])('suggests what %s was meant to be', (text, hint) => {
  expect(() => parseScenarios(text, 'a.yaml')).toThrow(hint);
});
