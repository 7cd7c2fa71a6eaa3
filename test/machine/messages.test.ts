import { describe, expect, test } from 'vitest';
import { assemble, type MachineOptions } from '../../src/index.js';
import { ENGINES, load } from '../support/run.js';

/** One statement a line, so that line numbers can be counted. */
function messageOf(lines: string[], options: MachineOptions = {}, name = 'bug.s') {
  const program = assemble([{ name, text: lines.join('\n') }]);
  const messages = ENGINES.map((engine) => {
    const machine = load(program, { ...options, ...engine });
    machine.run();
    machine.snapshot();
    return machine.faultMessage() ?? '';
  });
  expect(new Set(messages).size).toBe(1);
  return messages[0];
}

const SCHEDULES = [{}, { gcEvery: 1 }, { keyBits: 3, heap: 512 }, { gcEvery: 3, gcSeed: 5, keyBits: 4 }];
const churn = ['li s1, 40', '1: alci t0, 100; jal other; addi s1, s1, -1; bnez s1, 1b'];
const other = 'other: addi sp, sp, -16; addi sp, sp, 16; ret';

describe.each(SCHEDULES)('with %j', (schedule) => {
  test('an overrun names the access, the object and where it was made', () => {
    const message = messageOf(
      [
        'main: alci t0, 64',
        'alci s0, 10',
        ...churn,
        'jal peek',
        'peek: lbu a0, 10(s0)  # one too far',
        other,
      ],
      schedule,
    );
    expect(message).toMatch(
      /^fault: out-of-bounds: the access to byte 10 ends 1 byte past the end of a 10-byte object/,
    );
    expect(message).toContain('6 | peek: lbu a0, 10(s0)  # one too far\n     |       ^^^^^^^^^^^^^^\n');
    expect(message).toMatch(/attempted +load of 1 byte at 10\(s0\)/);
    expect(message).toMatch(/object +ordinary object of 10 bytes/);
    expect(message).toMatch(/made +bug.s:2 in main, 283 instructions earlier\n +alci s0, 10/);
    expect(message).toMatch(/call stack +peek +bug.s:6\n +main +bug.s:5/);
  });

  test('a dangling pointer names its own frame, among many that had its address', () => {
    const message = messageOf(
      [
        'main: jal other; jal leak',
        ...churn,
        'jal use',
        'leak: addi sp, sp, -32',
        'mv s0, sp',
        'addi sp, sp, 32',
        'ret',
        'use: push 0, 4',
        'sw a0, 0(s0)',
        other,
      ],
      schedule,
    );
    expect(message).toMatch(/object +frame of leak, with 32 bytes/);
    expect(message).toMatch(/made +bug.s:5 in leak/);
    expect(message).toMatch(/popped +bug.s:7 in leak, 285 instructions earlier/);
    expect(message).toMatch(/now there +push frame of use/);
    expect(message.includes('poisoned')).toBe(Object.keys(schedule).length > 0);
  });

  test('a freed object names where it was made and freed', () => {
    const message = messageOf(
      ['main: alci t0, 64', 'alci a0, 200', 'li a7, 0x5a01', 'ecall', ...churn, 'lw a0, 0(a0)', other],
      schedule,
    );
    expect(message).toMatch(/object +freed ordinary object of 200 bytes/);
    expect(message).toMatch(/made +bug.s:2 /);
    expect(message).toMatch(/freed +bug.s:4 in main, 282 instructions earlier/);
  });
});

test('the pop is found after a thousand sweeps', () => {
  const calls = (count: number) => `li s1, ${count + 1}; 1: jal other; addi s1, s1, -1; bnez s1, 1b`;
  const lines = [
    calls(0),
    'jal leak',
    calls(600),
    'lw a0, 0(s0)',
    'leak: push 0, 4; mv s0, sp; pop; ret',
    other,
  ];
  expect(messageOf(lines, { sweepEvery: 1 })).toMatch(/popped +bug.s:5 in leak/);
});

test('a static object is named, with its declaration', () => {
  const message = messageOf(['.data', 'table: .word 1, 2', '.text', 'la t0, table', 'lw a0, 8(t0)']);
  expect(message).toMatch(/object +static object 'table' of 8 bytes\n +made +bug.s:2/);
});

test('a deep call stack shows its two ends', () => {
  const message = messageOf(['main: jal down', 'down: push 0, 0', 'jal down']);
  expect(message).toMatch(/… [\d,]+ more calls\n(.*down.*\n){2}.*main +bug.s:1/);
  expect(message.split('\n').length).toBeLessThan(25);
});

test('the flat machine has a call stack too', () => {
  expect(messageOf(['main: jal f; nop', 'f: lw a0, 4(zero)'], { flat: true })).toMatch(
    /call stack +f +bug.s:2\n +main +bug.s:1/,
  );
});

test('a stale jump buffer names the frame that saved it', () => {
  const message = messageOf([
    'main: alci s0, 8; jal f; li a7, 0x5a04; jal service',
    'f: push 0, 0; sp ra, 0(frame); li a7, 0x5a03; jal service; lp ra, 0(frame)',
    'pop; ret',
    'service: mv a0, s0; ecall; ret',
  ]);
  expect(message).toMatch(/popped +bug.s:3 in f/);
});

test('a weakened machine says so', () => {
  expect(messageOf(['ebreak'], { disable: ['keys'] })).toMatch(/weakened +keys=off/);
});

test("a program's text cannot steer the terminal", () => {
  const message = messageOf(
    ['alci t0, 0 # \x1b]0;title\x07', 'lw a0, 0(t0) # \x1b[2J\u202e\x9b'],
    {},
    'a\x1b[31m.s',
  );
  expect(message).toContain('\\x1b[2J\\u202e\\x9b');
  expect(message.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('colour changes nothing but the colour', () => {
  const machine = load('lw a0, 0(zero)');
  machine.run();
  const coloured = machine.faultMessage({ colour: true }) ?? '';
  expect(coloured).not.toBe(machine.faultMessage());
  expect(coloured.replace(/\p{Cc}\[[\d;]*m/gu, '')).toBe(machine.faultMessage());
});
