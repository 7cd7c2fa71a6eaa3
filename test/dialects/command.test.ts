import { expect, test } from 'vitest';
import { workspace } from '../cli/workspace.js';

const READ = 'li a0, 0; la a1, text; li a2, 100; li a7, 63; ecall';
const place = workspace({
  'venus.s': 'li a0 1\nli a1 58\necall\nli a0 10\necall\n',
  'venus.yaml': 'dialect: venus\n',
  'check.yaml': 'program: venus.s\nmachine: { dialect: venus }\nexpect: { output: 58 }\n',
  'doubts.s': '.data\n.word 50 -8\n.text\nli a7, 12; ecall\nli a7, 5; ecall\n',
  'reads.s': `.data; text: .space 100; .text; li a0, 62; li a7, 11; ecall; 1: ${READ}; li a7, 1; ecall; bnez a0, 1b`,
});

test('a dialect comes from a flag, a configuration, a scenario or an ELF file', () => {
  expect(place.zor('asm --dialect venus venus.s -o venus.elf').status).toBe(0);
  for (const words of ['run venus.elf', 'run --flat --config venus.yaml venus.s'])
    expect(place.zor(words)).toMatchObject({ status: 0, stdout: '58', stderr: '' });
  expect(place.zor('test check.yaml').stdout).toContain('1 passed');
});

test('each warning is shown once, and is in the report', () => {
  const { stderr, status } = place.zor('run doubts.s --report report.json', { input: 'y\n4\n' });
  expect([status, stderr.match(/^\S+ warning/gm)]).toEqual([
    0,
    ['doubts.s:2:10: warning', 'doubts.s:5: warning'],
  ]);
  expect(JSON.parse(place.read('report.json')).warnings.map(({ line }) => line)).toEqual([2, 5]);
});

test('read takes all that a pipe has, and answers a writer that waits', async () => {
  const { child, printed, ended } = place.start('run reads.s');
  child.stdin.write('a\nb\nc\n');
  await printed('>6');
  child.stdin.write('d\n');
  await printed('>62');
  child.stdin.end();
  expect((await ended).stdout).toBe('>620');
});
