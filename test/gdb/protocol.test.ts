// The remote protocol, packet by packet.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GdbServer } from '../../src/debug/gdb/server.js';
import { addressOf, build, load } from '../support/run.js';

const hex = (text) => Buffer.from(text).toString('hex');
const word = (value) => Buffer.from(Int32Array.of(value).buffer).toString('hex');
const framed = (text) =>
  `$${text}#${(Buffer.from(text, 'latin1').reduce((sum, byte) => sum + byte, 0) % 256).toString(16).padStart(2, '0')}`;
const [RA, SP, S0, S1, A0, PC] = ['1', '2', '8', '9', 'a', '20'];

function connect(source, options = {}) {
  const program = build(source, options);
  const seen = { wire: '', console: '', warnings: '' };
  const server = new GdbServer(
    program,
    { heap: '128k', stack: '6k', interactive: true, ...options },
    {
      name: '/zor/p.elf',
      folder: '/',
      send: (bytes) => (seen.wire += Buffer.from(bytes).toString('latin1')),
      warn: (text) => (seen.warnings += text),
    },
  );
  const raw = async (text) => {
    seen.wire = '';
    await server.receive(Buffer.from(text, 'latin1'));
    return seen.wire;
  };
  const ask = async (packet) => {
    const packets = [...(await raw(framed(packet))).matchAll(/\$([^#]*)#/g)].map(([, text]) => text);
    for (const text of packets.slice(0, -1)) seen.console += Buffer.from(text.slice(1), 'hex');
    return packets.at(-1);
  };
  const at = (label) => addressOf(load(program, options), label).toString(16);
  return {
    seen,
    raw,
    ask,
    at,
    address: async (register, offset = 0) =>
      (Buffer.from(await ask(`p${register}`), 'hex').readUInt32LE() + offset).toString(16),
    async runTo(label) {
      await ask(`Z0,${at(label)},4`);
      expect(await ask('c')).toContain('swbreak');
      await ask(`z0,${at(label)},4`);
    },
  };
}

const PRINT = 'li a7, 1; ecall; li a7, 10; ecall';
const OBJECTS = `
  .section .rodata; fixed: .word 1; .text
  main: addi sp, sp, -16; sw ra, 12(sp); la s2, fixed
  alci s0, 14; alci s1, 4; li t0, 0x7fffffff; sw t0, 0(s0); addi t0, s1, 1; sw t0, 4(s0)
  ready: lw t0, 4(s0); lw t0, -1(t0); lw a0, 0(s0); ${PRINT}`;

async function atReady(options = {}) {
  const gdb = connect(OBJECTS, options);
  await gdb.runTo('ready');
  return gdb;
}

test('memory shows boxed data and pointers as the program sees them, up to the last byte', async () => {
  const { ask, address } = await atReady();
  const pointer = word(parseInt(await address(S1, 1), 16));
  expect(await ask(`m${await address(S0)},20`)).toBe(`ffffff7f${pointer}${'00'.repeat(6)}`);
  expect(await ask(`m${await address(S0, -4)},4`)).toBe('E0e');
  expect(await ask(`m${await address(SP, 12)},4`)).toBe(await ask(`p${RA}`));
  expect(await ask('m10,4')).toBe('E0e');
});

describe('nothing that GDB writes becomes a pointer', () => {
  test.each([
    ['a register', async ({ ask }) => ask(`P${S0}=${await ask(`p${S1}`)}`)],
    [
      'all registers',
      async ({ ask }) => ask(`G${(await ask('g')).replace(await ask(`p${S0}`), await ask(`p${S1}`))}`),
    ],
    [
      'a word',
      async ({ ask, address }) =>
        ask(`M${await address(S0, 4)},4:${await ask(`m${await address(S0, 4)},4`)}`),
    ],
    ['a byte', async ({ ask, address }) => ask(`X${await address(S0, 4)},1:\x13`)],
  ])('%s', async (_, write) => {
    const gdb = await atReady({ verifyHeap: true, gcEvery: 1 });
    expect(await write(gdb)).toBe('OK');
    expect(await gdb.ask('c')).toMatch(/^T0b/);
    expect(gdb.seen.console).toMatch(/^fault: not-a-pointer/);
  });

  test('and registers that are written back unchanged keep theirs', async () => {
    const { ask, seen } = await atReady();
    expect(await ask(`G${await ask('g')}`)).toBe('OK');
    expect([await ask('c'), seen.console]).toEqual(['W00', '2147483647']);
  });

  test.each([
    ['sp moves only', async () => `P${SP}=${word(0x100)}`],
    ['within its code object', async ({ ask }) => `P${PC}=${await ask(`p${S0}`)}`],
    ['return slot', async ({ address }) => `M${await address(SP, 10)},4:01010101`],
    ['no memory', async ({ address }) => `M${await address(S0, 12)},4:01010101`],
    ['no memory', async ({ address }) => `M${await address(S0, -4)},4:01010101`],
    ['constant', async ({ address }) => `M${await address('12')},1:01`],
    ['code cannot', async ({ at }) => `M${at('ready')},4:13000000`],
  ])('a refusal changes nothing: %s', async (reason, packet) => {
    const gdb = await atReady();
    const state = async () => [
      await gdb.ask('g'),
      await gdb.ask(`m${await gdb.address(S0)},e`),
      await gdb.ask(`m${await gdb.address(SP)},10`),
    ];
    const before = await state();
    expect(await gdb.ask(await packet(gdb))).toBe('E01');
    expect(gdb.seen.warnings).toContain(reason);
    expect(await state()).toEqual(before);
  });
});

describe.each([{}, { flat: true }])('with %j', (options) => {
  const COUNTS = `.data; n: .word 5; other: .word 0; .text
    main: la s0, n; la s1, other
    load: lw a0, 0(s0); sw a0, 0(s1)
    addi a0, a0, 1
    store: sw a0, 0(s0)
    after: li a7, 1; ecall
    last: li a7, 10; ecall`;

  test('a write becomes part of the run, and one in the past gives it a new future', async () => {
    const { ask, address, runTo, seen } = connect(COUNTS, options);
    await runTo('load');
    expect(await ask(`M${await address(S0)},4:${word(0x50000000)}`)).toBe('OK');
    await runTo('last');
    expect(await ask('bc')).toContain('replaylog:begin');
    await runTo('after');
    expect(await ask(`p${A0}`)).toBe(word(0x50000001));
    await ask(`P${A0}=${word(7)}`);
    expect([await ask('c'), seen.console]).toEqual(['W00', `${0x50000001}7`]);
  });

  test.each([
    ['2', 'watch', 'store'],
    ['3', 'rwatch', 'load'],
    ['4', 'awatch', 'load'],
  ])('watchpoint %s stops before its access, and after it going back', async (type, kind, label) => {
    const { ask, address, runTo, at } = connect(COUNTS, options);
    await runTo('load');
    const point = `${type},${await address(S0, 2)},1`;
    await ask(`Z${point}`);
    expect(await ask('c')).toContain(`T05${kind}:${await address(S0, 2)};`);
    expect(await address(PC)).toBe(at(label));
    await ask(`z${point}`);
    await runTo('last');
    await ask(`Z${point}`);
    for (const motion of ['bc', 'bs']) {
      expect(await ask(motion)).toContain(`T05${kind}:`);
      expect(await address(PC, -4)).toBe(at(type === '3' ? 'load' : 'store'));
    }
  });

  test('an interrupt stops a loop', async () => {
    const { raw } = connect('main: j main', options);
    const running = raw(framed('c'));
    setTimeout(() => raw('\x03'), 20);
    expect(await running).toContain('$T02');
  });
});

test('a fault can be mended and tried again, and otherwise ends the program', async () => {
  const source = `.data; n: .word 42; .text; main: la s0, n; li a1, -1; alc t0, a1; lw a0, 0(s0); ${PRINT}`;
  const [mended, left] = [connect(source), connect(source)];
  for (const { ask } of [mended, left])
    expect([await ask('c'), await ask('?')]).toEqual(['T0bthread:1;', 'T0bthread:1;']);
  expect(await left.ask('vCont;C0b:1;c')).toBe('X0b');
  await mended.ask(`Pb=${word(4)}`);
  expect(await mended.ask('C0b')).toBe('W00');
  expect(mended.seen.console).toMatch(/^fault: bad-allocation[^]*\n42$/);
});

test('the past cannot be changed across a call on files', async () => {
  const { ask, runTo, seen } = connect(
    '.data; f: .asciz "f"; .text; la a0, f; li a1, 1; li a7, 1024; ecall; end: nop',
  );
  await runTo('end');
  await ask('bc');
  expect(await ask(`P${A0}=${word(1)}`)).toBe('E01');
  expect(seen.warnings).toContain('has used files');
});

test('monitor gives input, sets its own breakpoints, and says when GDB is out of date', async () => {
  const { ask, seen } = connect(`main: li a7, 5; ecall; addi a0, a0, 1; ${PRINT}`);
  const monitor = (command) => ask(`qRcmd,${hex(command)}`);
  expect(await ask('c')).toMatch(/^T02/);
  for (const command of ['input 41', 'break if a0 == 42', 'frams']) expect(await monitor(command)).toBe('OK');
  expect(seen.console).toMatch(/monitor input TEXT[^]*did you mean 'frames'/);
  expect(seen.console).not.toContain('flush');
  expect([await ask('c'), await ask(`p${A0}`)]).toEqual(['T05thread:1;', word(42)]);
  await monitor('back');
  expect(seen.console).toMatch(/reached breakpoint 1[^]*flush register-cache/);
});

test("the step limit is a signal, and the program's output is text", async () => {
  const { ask, seen } = connect('main: li a0, 27; li a7, 11; ecall; 1: j 1b', { maxSteps: 50 });
  expect(await ask('c')).toMatch(/^T18/);
  expect(seen.console).toMatch(/^\\x1b.*step limit/);
});

describe('bad packets', () => {
  // prettier-ignore
  test.each([
    'm', 'm10000', 'mzz,4', 'm100000000,4', 'M10000,4:00', 'M10000,1:0', 'X10000,2:a', 'p', 'p999', 'P1', 'P1=00', 'P999=00000000',
    'G00', 'gx', 'Z9,0,4', 'Z0,10000', 'z0', 'vCont;', 'vCont;x', 'c10', 'C', 'qRcmd', 'qRcmd,6', 'qXfer:features:read:other.xml:0,1',
    'vFile:pread:2,1,0', `m${'0'.repeat(20_000)}`,
  ].map((packet) => [packet.slice(0, 40), packet]))('%s gets an error', async (_, packet) => {
    expect(await connect('nop').ask(packet)).toBe('E16');
  });

  test('a wrong checksum is asked for again, or is an error once nothing is acknowledged', async () => {
    const { raw, ask } = connect('nop');
    expect([
      await raw('$g#00'),
      await raw('$qUnknown'),
      await raw(framed('vUnknown')),
      await raw('-'),
    ]).toEqual(['-', '', '+$#00', '$#00']);
    await ask('QStartNoAckMode');
    expect(await raw('$g#zz')).toBe(framed('E16'));
  });

  test('a first packet that was repeated is answered once', async () => {
    expect((await connect('nop').raw(framed('qSupported').repeat(3))).match(/PacketSize/g)).toHaveLength(1);
  });

  test('no file is served but the symbols, and those only for reading', async () => {
    const { ask } = connect('nop');
    const open = (name, flags) => ask(`vFile:open:${hex(name)},${flags},0`);
    expect([await open('package.json', 0), await open('/zor/p.elf', 1), await open('/zor/p.elf', 0)]).toEqual(
      ['F-1,2', 'F-1,2', 'F1'],
    );
  });

  test('any packet gets an answer, and leaves the heap sound', async () => {
    const gdb = await atReady({ verifyHeap: true, maxSteps: 1000 });
    const places = await Promise.all([S0, S1, SP, PC].map((register) => gdb.address(register)));
    const near = fc
      .tuple(fc.constantFrom(...places), fc.integer({ min: -40, max: 60 }))
      .map(([base, offset]) => (parseInt(base, 16) + offset).toString(16));
    const field = fc.oneof(
      near,
      fc.constantFrom('0', '1', '4', 'ffffffff', 'fff00000', '-1', '', '13000000'),
    );
    const packet = fc.oneof(
      fc
        .tuple(
          fc.constantFrom(...'m M X p P Z2, z0, bs s vCont;r qRcmd,'.split(' ')),
          field,
          fc.constantFrom(',', '=', ',4:', ''),
          field,
        )
        .map((parts) => parts.join('')),
      near.map((address) => `M${address},4:13000070`),
    );
    for (const text of fc.sample(packet, { seed: 1, numRuns: 600 }))
      expect(await gdb.ask(text), text).toBeDefined();
    gdb.seen.console = '';
    await gdb.ask(`qRcmd,${hex('collect')}`);
    expect(gdb.seen.console).toMatch(/^collected/);
    expect(gdb.seen.console).not.toContain('fault');
  });
});
