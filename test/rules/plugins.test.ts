import { describe, expect, test } from 'vitest';
import noFrameInHeap from '../../programs/plugins/no-frame-in-heap.mjs';
import { InputError, assemble, createDebugger, createMachine, reportOf } from '../../src/index.js';
import { workspace } from '../cli/workspace.js';
import { expectFault, load } from '../support/run.js';

const HOOKS = [
  'retire',
  'access',
  'allocate',
  'free',
  'reclaim',
  'box',
  'key',
  'push',
  'pop',
  'call',
  'return',
  'fault',
  'collect',
];
const FREE = 'li a7, 0x5a01; ecall';

function recorder(hooks = HOOKS) {
  const heard = [];
  const plugin = Object.fromEntries(hooks.map((hook) => [hook, (event) => heard.push({ hook, ...event })]));
  return { heard, plugins: [plugin] };
}

const refusing = (hook, when = () => true) => ({
  plugins: [{ name: 'strict', [hook]: (event) => when(event) && event.refuse('my-rule', 'I say no') }],
});

describe('the events', () => {
  test('tell what each instruction does, in order', () => {
    const { heard, plugins } = recorder();
    load(
      `main: addi sp, sp, -16; sw ra, 12(sp); alci a0, 8; mv t0, sp; sw t0, 4(a0); lw t1, 4(a0); lw t2, 0(t1)
       jal leaf; ${FREE}; lw t0, 0(a0)
       leaf: ret`,
      { plugins },
    ).run();
    const told = heard.filter(({ hook }) => hook !== 'retire');
    expect(told).toMatchObject([
      { hook: 'push', instruction: 0, size: 16, kind: 'growable' },
      {
        hook: 'access',
        action: 'store',
        value: { kind: 'return-address' },
        object: { area: 'stack', size: 16 },
      },
      { hook: 'allocate', kind: 'ordinary', size: 8 },
      {
        hook: 'access',
        width: 4,
        held: { form: 'small-data' },
        object: { area: 'heap', made: 2 },
        value: { kind: 'frame' },
      },
      { hook: 'box', action: 'make', kind: 'pointer' },
      { hook: 'access', action: 'load', pointer: { index: 0 }, held: { form: 'immediate-pointer' } },
      { hook: 'box', action: 'open' },
      { hook: 'key', passed: true },
      { hook: 'access' },
      { hook: 'call', target: { routine: 'leaf' } },
      { hook: 'return', place: { routine: 'leaf' } },
      { hook: 'free', object: { size: 8 } },
      { hook: 'fault', name: 'use-after-free', handled: false },
    ]);
    expect(heard.filter(({ hook }) => hook === 'retire').map(({ instruction }) => instruction)).toEqual([
      ...Array(12).keys(),
    ]);
  });

  test.each([false, true])('come from hot code and from services too (flat: %s)', (flat) => {
    const { heard, plugins } = recorder(['access']);
    const source = `la s0, text; li s1, 5000
      1: lw t0, 0(s0); addi s1, s1, -1; bnez s1, 1b
      mv a0, s0; li a7, 4; ecall
      mv a0, s0; li a1, 3; li a7, 8; ecall
      .data; text: .asciz "abc"`;
    load(source, { plugins, flat, input: 'xyz', hotThreshold: 2 }).run();
    const bytes = (action) =>
      heard.reduce((sum, event) => sum + (event.action === action ? event.width : 0), 0);
    expect([bytes('load'), bytes('store')]).toEqual([4 * 5000 + 4, 3]);
  });

  test('come once, though instructions start again and a fault message replays the run', () => {
    const { heard, plugins } = recorder();
    const machine = load(
      `li s1, 300; li t0, 0x7fffffff
       1: alci s0, 8; sw t0, 0(s0); addi sp, sp, -16; mv s2, sp; addi sp, sp, 16; addi s1, s1, -1; bnez s1, 1b
       lw t0, 0(s2)`,
      { plugins, heap: 256, keyBits: 3 },
    );
    machine.run();
    expect(machine.faultMessage()).toContain('popped');
    const count = (name) => heard.filter(({ hook }) => hook === name).length;
    expect(['allocate', 'access', 'box', 'push', 'pop'].map(count)).toEqual([300, 300, 300, 300, 300]);
    expect(count('retire')).toBe(machine.instructions);
    expect(count('reclaim') + machine.objects().length).toBe(300);
    expect(count('collect')).toBe(machine.stats().heapCollections + machine.stats().keySweeps);
  });
});

describe('a refusal is a precise fault', () => {
  const stub = (service) => `jal stub; stub: li a7, ${service}; here: ecall`;
  test.each([
    ['a store', 'alci s0, 4; here: sw s0, 0(s0)', 'access'],
    ['a slot', 'alci s0, 1, 0; here: sp s0, 0(s0)', 'access'],
    ['a hidden slot', 'push 0, 0; here: sw ra, 0(sp)', 'access'],
    ["an atomic's store", 'alci s0, 4; here: amoadd.w t0, s0, (s0)', 'access', ({ value }) => value],
    [
      "a service's last byte",
      'alci a0, 8; li a1, 7; li a7, 8; here: ecall',
      'access',
      ({ address }) => address % 8 === 6,
    ],
    ["setjmp's second word", `alci a0, 8; ${stub(0x5a03)}`, 'access', ({ address }) => address % 8 === 4],
    ['an allocation', 'here: alci s0, 4', 'allocate'],
    ['a free', 'alci a0, 4; li a7, 0x5a01; here: ecall', 'free'],
    ['a push over a frame on demand', 'mv t0, sp; here: push 1, 4', 'push'],
    ['a pop', 'addi sp, sp, -16; here: addi sp, sp, 16', 'pop'],
    ['a call', 'here: jal here', 'call'],
    ['a return', 'here: ret', 'return'],
  ])('%s', (_, source, hook, when) => {
    expectFault(source, 'my-rule', { ...refusing(hook, when), input: 'abcdefgh' });
  });

  test('with the usual message, history and report', () => {
    const machine = load('main: addi sp, sp, -16\nalci s0, 4\nsw sp, 0(s0)', {
      plugins: [{ name: 'mine', ...noFrameInHeap }],
    });
    machine.run();
    expect(machine.faultMessage()).toMatch(
      /^fault: frame-in-heap: a heap [^]*made +test.s:2[^]*refused by +the plug-in mine/,
    );
    expect(reportOf(machine).fault).toMatchObject({ name: 'frame-in-heap', line: 3 });
  });

  test('that setjmp cannot go round', () => {
    expectFault(`alci a0, 8; ${stub(0x5a03)}`, 'frame-in-heap', { plugins: [noFrameInHeap] });
  });

  test('that a handler can take, and time travel meets again without asking', async () => {
    let asked = 0;
    const plugins = [{ allocate: (event) => ++asked === 2 && event.refuse('my-rule', 'not this one') }];
    const program = assemble(
      'la t0, handler; csrw mtvec, t0; alci s0, 4; alci s1, 4; handler: csrr a0, mcause; csrw mtvec, zero; ebreak',
    );
    const session = createDebugger(program, { plugins, privilege: 'machine' });
    for (const command of ['continue', 'goto 0', 'continue']) await session.execute(command);
    expect([session.evaluate('a0').value, session.evaluate('s1').kind, asked]).toEqual([63, 'data', 2]);
  });
});

test('a plug-in that fails in the library gives an InputError with its place', () => {
  const machine = createMachine(assemble('alci s0, 4'), {
    plugins: [{ allocate: (event) => event.no.such }],
  });
  expect(() => machine.run()).toThrow(InputError);
  expect(() =>
    createMachine(assemble('nop'), { plugins: [{ start: (machine) => machine.no.such }] }),
  ).toThrow(/plugins\.test\.ts:\d+:\d+: error: the plug-in plugins\[0\] failed in start/);
});

describe('--plugin', () => {
  const { zor, write, read } = workspace({ 'p.s': 'alci s0, 4\nsw s0, 0(s0)\n' });

  test.each([
    ['is missing', undefined, /^bad.mjs: error: .*no such file/],
    [
      'does not parse',
      'export default {\n  access( {\n};\n',
      /^bad.mjs:3: error: the plug-in cannot be loaded: Unexpected/,
    ],
    ['imports what is missing', "\nimport './gone.mjs';", /^bad.mjs:2: error: .*Cannot find module/],
    ['throws as it loads', '\n\nnull.x;', /^bad.mjs:3:\d+: error: the plug-in cannot be loaded/],
    ['exports no object', '// hello\nexport const access = 1;', /^bad.mjs:2: error: .* must be an object/],
    [
      'misspells a method',
      'export default {\n  acess() {},\n};',
      /^bad.mjs:2: error: [^]*did you mean 'access'/,
    ],
    ['is for a later version', 'export default {\n  version: 2 };', /^bad.mjs:2: error: .*version 2/],
    [
      'throws',
      'export default {\n  access(event) {\n    event.no.such;\n} };',
      /^bad.mjs:3:\d+: error: the plug-in bad failed in access/,
    ],
    [
      'throws text',
      "export default {\n  report() { throw 'oh'; } };",
      /^bad.mjs:2: error: .*failed in report: oh/,
    ],
    ['is async', 'export default {\n  async access() {} };', /^bad.mjs:2: error: .*async/],
    [
      'refuses badly',
      "export default { access(event) {\n  event.refuse('No!');\n} };",
      /^bad.mjs:2:\d+: error: .*refuse takes/,
    ],
  ])('that %s is told at its line', (_, text, message) => {
    const { status, stderr } = zor(['run', 'p.s', '--plugin', text ? write('bad.mjs', text) : 'bad.mjs']);
    expect(stderr).toMatch(message);
    expect([status, /\n +at /.test(stderr)]).toEqual([125, false]);
  });

  test('prints its report as text, and puts it in --report', () => {
    write(
      'count.mjs',
      "let n = 0; export default { retire() { n++; }, report: () => ({ n, s: '\\u202e' }) };",
    );
    const { stderr } = zor('run p.s --plugin count.mjs --report r.json');
    expect(stderr).toContain('count:\n  {\n    "n": 2,\n    "s": "\\u202e"');
    expect(JSON.parse(read('r.json')).plugins).toEqual([{ name: 'count', report: { n: 2, s: '\u202e' } }]);
  });

  test('is for the command line alone', () => {
    write('s.yaml', 'program: p.s\nexpect: { exit-code: 0 }\n');
    write('no.mjs', "export default { access: (event) => event.refuse('my-rule', 'no') };");
    expect(zor('test s.yaml --plugin no.mjs').stdout).toContain('fault: my-rule');
    expect(zor('debug p.s --plugin no.mjs', { input: 'continue\n' }).stdout).toContain('my-rule');
    expect(zor(['run', 'p.s', '--config', write('c.yaml', 'plugin: no.mjs')]).stderr).toContain(
      "there is no key 'plugin'",
    );
  });
});
