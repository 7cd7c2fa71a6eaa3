import { describe, expect, it } from 'vitest';
import { workspace } from './workspace.js';

const { zor, read } = workspace({
  'frame.s': `main: addi sp, sp, -16
    alci t0, 8
    mv t1, sp
    sw t1, 0(t0)
    addi sp, sp, 16
    lw a0, 0(t1)
`,
  'calls.s': `main: li s0, 10
1:  jal make
    addi s0, s0, -1
    bnez s0, 1b
    li a7, 10
    ecall
make: alci t0, 8
    li t1, 0x70000000
    sw t1, 0(t0)
    ret
`,
  'ask.s': 'main: li a7, 5\n ecall\n',
});

const records = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('--trace', () => {
  it('has a line for each instruction, and leaves the next word alone', () => {
    const { stdout, stderr } = zor('run --trace frame.s');
    const lines = stderr.split('\n');
    expect(stdout).toBe('');
    expect(lines[0]).toMatch(
      /^ +0 U 0x00010000 frame.s:1 +addi sp, sp, -16 +sp=frame\(0x\w+-16,key:0\) <- .* \[push: key 0, 16 bytes\]$/,
    );
    expect(lines[1]).toMatch(/t0=ordinary\(0x\w+\+0\) \[allocate: ordinary, 8 bytes\]$/);
    expect(lines[3]).toMatch(/\[box: 1 pointer\]$/);
    expect(lines[4]).toMatch(/\[pop: key 0, 16 bytes\]$/);
    expect(lines[5]).toMatch(/ <- t1=frame\(0x\w+-16,key:0,dangling\) \[fault: dangling-reference\]$/);
    expect(lines[6]).toMatch(/^fault: /);
  });

  it('has as many JSON lines as the report has instructions, with every collection', () => {
    zor('run calls.s --trace-file t.jsonl --gc-every 7 --report r.json');
    const trace = records(read('t.jsonl'));
    const { instructions, stats } = JSON.parse(read('r.json'));
    expect(trace.map(({ instruction }) => instruction)).toEqual([...Array(instructions).keys()]);
    expect(trace[0]).toMatchObject({
      version: 1,
      file: 'calls.s',
      line: 1,
      text: 'li s0, 10',
      writes: { s0: { kind: 'data', value: 10 } },
    });
    expect(
      trace.flatMap(({ events }) => events).filter(({ kind }) => kind === 'heap-collection'),
    ).toHaveLength(stats.heapCollections);
    expect(stats.heapCollections).toBe(10);
    expect(trace.at(-1).events).toContainEqual({ kind: 'exit', exitCode: 0 });
  });

  it('shows an instruction that waits for input once, on the flat machine too', () => {
    const trace = records(zor('run ask.s --flat --trace-format jsonl', { input: '9\n' }).stderr);
    expect(trace.filter(({ text }) => text === 'ecall').map(({ writes }) => writes.a0.value)).toEqual([9]);
  });

  it('shows traps and the change of mode', () => {
    const { stderr } = zor('run programs/kernel.s --privilege machine --trace');
    expect(stderr).toMatch(/ U .*\[trap: out-of-bounds, mcause 26\]\n +\d+ M /);
    expect(stderr).toContain('[trap: ecall, mcause 8]');
  });

  it('stops at the step limit', () => {
    expect(zor('run calls.s --trace-file t.txt --max-steps 4').status).toBe(124);
    expect(read('t.txt').match(/\n/g)).toHaveLength(4);
  });
});

describe('--gc-log', () => {
  it('tells of heap collections', () => {
    expect(zor('run calls.s --gc-every 40 --gc-log').stderr).toMatch(
      /^\[gc at 40\] heap collection: 20 live bytes in 1 object and 1 box, 100 bytes freed, pause [\d.]+ ms\n/,
    );
  });

  it("tells of the sheet's key sweep", () => {
    expect(zor('run programs/keys-sweep.s --key-bits 3 --gc-log').stderr).toContain(
      'key sweep: 2 keys freed, 0 pointers poisoned, pop counter 5',
    );
  });
});

it('--profile counts by routine, mnemonic and line', () => {
  const { stderr } = zor('run calls.s --profile --report r.json --gc-every 9');
  const { routines, mnemonics, lines } = JSON.parse(read('r.json')).profile;
  expect(routines).toEqual([
    { name: 'make', instructions: 40 },
    { name: 'main', instructions: 33 },
  ]);
  expect(mnemonics).toContainEqual({ name: 'addi', instructions: 12 });
  expect(lines).toEqual([
    { place: 'calls.s:7', routine: 'make', objects: 10, bytes: 160, boxedPrimitives: 0, boxedPointers: 0 },
    { place: 'calls.s:9', routine: 'make', objects: 0, bytes: 40, boxedPrimitives: 10, boxedPointers: 0 },
  ]);
  expect(stderr).toMatch(/40 +54.8% +make\n[^]* 10 +0 +calls.s:9 in make\n/);
});
