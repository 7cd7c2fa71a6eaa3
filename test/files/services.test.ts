import { describe, expect, it } from 'vitest';
import { Errno } from '../../src/core/files/errors.js';
import { FileLog } from '../../src/core/files/file-log.js';
import { NAME_BYTES } from '../../src/core/files/memory-volume.js';
import { createDebugger, createFileSystem } from '../../src/index.js';
import { build, expectFault, expectRegisters, load } from '../support/run.js';

const DATA = '.data; name: .asciz "f"; text: .ascii "0123456789"; .balign 4; buffer: .zero 8; .text';
const call = (number, ...values) =>
  `${values.map((value, index) => `${/^s\d/.test(value) ? 'mv' : /^[a-z]/.test(value) ? 'la' : 'li'} a${index}, ${value}`).join('; ')}; li a7, ${number}; ecall`;
const open = (flags, into = 's0') => `${call(1024, 'name', flags)}; mv ${into}, a0`;
const textOf = (files, path) => new TextDecoder().decode(files.readFile(path));

describe.each([false, true])("RARS's files, with flat %s", (flat) => {
  it('are written, appended to, sought in and read', () => {
    const steps = [
      open(0, 's1'),
      open(1),
      call(64, 's0', 'text', 4),
      call(57, 's0'),
      open(9),
      call(64, 's0', 'text', 10),
      `${call(63, 's0', 'buffer', 1)}; mv s2, a0`,
      open(0),
      `${call(62, 's0', -12, 2)}; mv s3, a0`,
      `${call(62, 's0', -3, 1)}; mv s4, a0`,
      `${call(63, 's0', 'buffer', 4)}; mv s5, a0; la t0, buffer; lw s6, 0(t0)`,
      open(2, 's7'),
      `${call(17, 'buffer', 8)}; ${call(4, 'buffer')}; ret`,
    ];
    const registers = { s0: 4, s1: -1, s2: -1, s3: 2, s4: -1, s5: 4, s6: 0x31303332, s7: -1 };
    expect(expectRegisters(`${DATA}; ${steps.join('; ')}`, registers, { flat }).output).toBe('/work');
  });

  it('fill the disk, and give its room back', () => {
    const openAt = `${call(56, -100, 'name', 0o101, 0o666)}; mv s0, a0`;
    const write = (into) => `${call(64, 's0', 'text', 10)}; mv ${into}, a0`;
    const unlink = call(0x5b23, -100, 'name', 0);
    const filling = [openAt, write('s1'), write('s2'), write('s3')];
    // A file keeps its room until it is closed too.
    const emptying = [unlink, openAt, write('s4'), call(57, 3), write('s5')];
    const source = [DATA, ...filling, ...emptying, 'ret'].join('; ');
    const full = -Errno.ENOSPC;
    expectRegisters(source, { s1: 10, s2: 6, s3: full, s4: full, s5: 10 }, { flat, disk: NAME_BYTES + 16 });
  });
});

it("a folder's descriptor follows a rename, and shows a change of mode", () => {
  const steps = [
    `.data; old: .asciz "d"; new: .asciz "e"; none: .asciz ""; .balign 4; record: .zero 256; .text`,
    call(0x5b22, -100, 'old', 0o755),
    call(56, -100, 'old', 0, 0),
    call(276, -100, 'old', -100, 'new', 0),
    `${call(0x5b34, 3, 0o700)}; mv s1, a0`,
    `${call(291, 3, 'none', 0x1000, 0, 'record')}; la t0, record; lhu s2, 28(t0); ret`,
  ];
  expectRegisters(steps.join('; '), { s1: 0, s2: 0o40700 });
});

describe('a buffer is checked before a file is touched', () => {
  it.each([
    ['a read', 'mv a0, s0; alci a1, 8; li a2, 9; li a7, 63', 'out-of-bounds'],
    ['a write', 'mv a0, s0; alci a1, 8; li a2, 9; li a7, 64', 'out-of-bounds'],
    ['a length', 'mv a0, s0; alci a1, 8; mv a2, a1; li a7, 68', 'type-mismatch'],
    ['a path', 'alci a0, 1; li t0, 65; sb t0, 0(a0); li a1, 1; li a7, 1024', 'out-of-bounds'],
    ['a status', 'li a0, -100; la a1, name; alci a4, 255; li a7, 291', 'out-of-bounds'],
  ])('%s', (_, prepare, fault) => {
    const source = `${DATA}; ${open(9)}; ${prepare}; here: ecall`;
    expectFault(source, fault);
    const files = createFileSystem({ f: 'kept' });
    load(source, { files }).run();
    expect([files.paths(), textOf(files, 'f')]).toEqual([['f'], 'kept']);
  });
});

describe('a replay', () => {
  const COPY = `${DATA}; ${open(0)}; ${open(9, 's1')}; ${call(63, 's0', 'buffer', 4)}; ${call(64, 's1', 'buffer', 4)}; la t0, buffer; lw s2, 0(t0)`;

  it('reads the same bytes in the debugger, and writes nothing again', async () => {
    const files = createFileSystem({ f: 'abcd' });
    const session = createDebugger(build(COPY), { files });
    await session.execute('continue');
    expect(textOf(files, 'f')).toBe('abcdabcd');
    files.writeFile('f', 'else');
    await session.execute('goto 0');
    await session.execute('continue');
    expect(session.evaluate('s2')).toEqual({ kind: 'data', value: 0x64636261 });
    expect(textOf(files, 'f')).toBe('else');
  });

  it('knows which descriptors were the console at the time', async () => {
    const files = createFileSystem();
    const write = call(64, 1, 'text', 2);
    const session = createDebugger(
      build(`${DATA}; ${write}; ${open(1)}; ${call(24, 's0', 1, 0)}; ${write}`),
      { files },
    );
    for (const command of ['continue', 'goto 0', 'continue']) await session.execute(command);
    expect([session.state.status, textOf(files, 'f')]).toEqual(['exited', '01']);
  });

  it("finds a fault's history without writing", () => {
    const files = createFileSystem({ f: 'abcd' });
    const machine = load(`${COPY}; alci t0, 4; lw a0, 4(t0)`, { files });
    machine.run();
    expect(machine.faultMessage()).toMatch(/made +test\.s:1/);
    expect(textOf(files, 'f')).toBe('abcdabcd');
  });

  it('is not needed when the answer itself sets off a collection', () => {
    const bytes = Uint8Array.from({ length: 4000 }, (_, index) => 0x40 + (index % 61));
    const read = `alci s1, 400; mv a0, s0; mv a1, s1; li a2, 400; li a7, 63; ecall; lbu t0, 399(s1); add s2, s2, t0`;
    const machine = load(`${DATA}; ${open(0)}; .rept 10; ${read}; .endr`.replaceAll('; ', '\n'), {
      files: createFileSystem({ f: bytes }),
      heap: '2k',
    });
    machine.run();
    expect(machine.stats().heapCollections).toBeGreaterThan(2);
    const sum = bytes.reduce((total, byte, index) => total + (index % 400 === 399 ? byte : 0), 0);
    expect(machine.register('s2').value).toBe(sum);
  });

  it('is left out of a fault message once the log is full', () => {
    const machine = load(`${COPY}; alci t0, 4; lw a0, 4(t0)`, { files: createFileSystem({ f: 'abcd' }) });
    Object.assign(machine.hart.fileLog, { room: 0 });
    machine.run();
    expect(machine.faultMessage()).toMatch(/object of 4 bytes\n +call stack/);
  });

  it('is refused beyond what the log could keep, and where it leaves the run', () => {
    const log = new FileLog({ capacity: 0 }, 1000);
    const answer = (index, service = 63) =>
      log.answer(index, service, 0, () => ({ result: index, bytes: new Uint8Array(400) })).result;
    expect([0, 1, 2, 2, 0].map((index) => answer(index))).toEqual([0, 1, 2, 2, 0]);
    expect(log.isWhole).toBe(false);
    expect(() => answer(1)).toThrow('a replay cannot pass this point');
    expect(() => answer(0, 64)).toThrow('another path');
  });
});

describe("the library's file system", () => {
  it('makes folders, keeps copies, and lists its files', () => {
    const bytes = Uint8Array.of(1, 2);
    const files = createFileSystem({ 'b/c/é.bin': bytes, '/tmp/t': '', 'empty/': '', a: 'x' });
    bytes[0] = files.readFile('b/c/é.bin')![1] = 9;
    expect(files.readFile('/work/b/../b/c/é.bin')).toEqual(Uint8Array.of(1, 2));
    expect(files.paths()).toEqual(['/tmp/t', 'a', 'b/c/é.bin']);
    for (const path of ['none', 'b', 'a/b', '', '/dev/null']) expect(files.readFile(path)).toBeUndefined();
  });

  it.each([
    [{ a: '', 'a/b': '' }, "the file 'a/b' cannot be made: a file stands where its folder should be"],
    [{ 'a/b': '', a: '' }, 'it is a folder'],
    [{ '': '' }, 'it has no name'],
    [{ '/dev/null': 'x' }, 'permission is denied'],
    [{ a: 3 }, 'must be text or a Uint8Array'],
  ])('refuses %j', (given, message) => {
    expect(() => createFileSystem(given as never)).toThrow(message);
  });

  it('must be one, and an environment must be text', () => {
    expect(() => load('ret', { files: { a: '' } as never })).toThrow('createFileSystem');
    expect(() => load('ret', { environment: { 'A=B': '' } })).toThrow('cannot be the name');
  });
});
