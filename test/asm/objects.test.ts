import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { addressOf, bytesOf, code, mistakes } from './support.js';

function objects(source) {
  return assemble(`main: nop\n${source}`).staticObjects.map(
    ({ name, size, constant }) => `${constant ? 'const ' : ''}${name}:${size}`,
  );
}

/** What each reference points into, in the order of their sites. */
function targets(source) {
  const { references, staticObjects, codeObjects } = assemble(source);
  return references.map(({ space, target }) =>
    space === 'absolute'
      ? space
      : space === 'code'
        ? `@${codeObjects[target].name}`
        : staticObjects[target].name,
  );
}

describe('static objects', () => {
  it.each([
    ['.data; a: .word 1, 2; b: .byte 1', ['a:8', 'b:1']],
    ['.data; a: .byte 1; .align 3; b: .byte 1; c: .word 1; .align 4', ['a:1', 'b:1', 'c:4']],
    ['.data; a: .byte 1; .word 2', ['a:8']],
    ['.data; a: .byte 1; b: .align 2; .space 8', ['a:1', 'b:8']],
    ['.data; a: .word 1; inner: .word 2, 3; b: .byte 1; .size a, 8', ['a:8', 'b:1']],
    ['.data; stack: .space 10; .align 4; top:', ['stack:16']],
    ['.data; a: .ascii ""; b: .byte 1', ['a:0', 'b:1']],
    ['.section .srodata.cst4,"aM",@progbits,4; .LC0: .word 1; .sbss; z: .zero 9', ['const .LC0:4', 'z:9']],
    ['.comm shared, 12, 4; .lcomm own, 3', ['shared:12', 'own:3']],
    ['.data; j: .word 0; .set .LANCHOR0, . + 0; a: .word 1; .size a, 4; b: .word 2', ['j:4', 'a:8']],
    ['text: .string "hi"; .align 2; table: .word 1, 2; next: ret', ['const text:3', 'const table:8']],
    ['j raw; raw: .word 0x13; mixed: .word 0x13; ret', []],
    ['.section .debug_info,"",@progbits; x: .4byte nowhere', []],
  ])('finds in %j the objects %j', (source, expected) => expect(objects(source)).toEqual(expected));

  it('takes a label with no bytes for the end of the object before it', () => {
    const source =
      'la a0, end; la a0, next; la a0, here\n.data\ntext: .ascii "abc"\nhere = .\nend:\nnext: .word 1';
    const program = assemble(source);
    expect(targets(source)).toEqual(['text', 'next', 'text']);
    expect(addressOf(program, 'end') - addressOf(program, 'text')).toBe(3);
  });

  it.each(['a:\nb: .word 1', 'z: .word 0\na: b: .word 1', 'z: .byte 0\n.align 2\na:\nb: .word 1'])(
    'takes the labels of %j for aliases',
    (lines) => expect(targets(`la a0, a; la a0, b\n.data\n${lines}`)).toEqual(['a', 'a']),
  );

  it('merges common symbols into the largest', () => {
    const program = assemble([
      { name: 'a.s', text: '.comm x, 4; la a0, x' },
      { name: 'b.s', text: '.comm x, 40; la a0, x' },
    ]);
    expect(program.references.map(({ target }) => program.staticObjects[target].size)).toEqual([40, 40]);
  });

  it('keeps a large .bss out of memory', () => {
    expect(assemble('nop; .bss; a: .space 200 << 20').sections[1]).toMatchObject({
      size: 200 << 20,
      bytes: { length: 0 },
    });
  });
});

describe('references', () => {
  const DATA = '\n.data\na: .word 1\nb: .word 2';

  it.each([
    ['la a0, a + 4; lui a0, %hi(b - 4); lw a0, b; sw a0, a, t0; li a0, b', ['a', 'b', 'b', 'a', 'b']],
    ['.set alias, a + 4; la a0, alias', ['a']],
    ['f: call f; la a0, f; lui a0, %hi(f)', ['@program']],
    ['f: nop; .rodata; table: .word f, a, b - a, 7', ['@program', 'a']],
    ['la gp, __global_pointer$; .weak none; call none', ['absolute', 'absolute']],
    ['1: auipc a0, %got_pcrel_hi(b); lw a0, %pcrel_lo(1b)(a0)', ['.Lgot', 'b']],
    ['.option pic; la a0, b', ['b']],
    ['la a0, text; ret; text: .string "hi"', ['text']],
    ['lui a0, %tprel_hi(t); add a0, a0, tp, %tprel_add(t); .section .tbss,"awT"; t: .zero 4', ['t']],
    ['la tp, __tls_base; lui a0, %tprel_hi(t); .section .tdata,"awT"; t: .word 4', ['__tls_base']],
  ])('gives %j the targets %j', (source, expected) => expect(targets(source + DATA)).toEqual(expected));

  it('counts thread-local offsets from __tls_base where the program uses it', () => {
    const program = assemble(
      'lw a0, %tprel_lo(t)(tp); la tp, __tls_base; .section .tdata; .word 0; t: .word 4',
    );
    expect(bytesOf(program).slice(0, 4)).toEqual(code('lw a0, 4(tp)'));
  });

  it('tells routines from labels', () => {
    const { symbols } = assemble(`.globl g; .type t, @function
      main: jal called; la a0, taken; loop: j loop; called: g: t: taken: .Lx: 1: ret; .data; d: .word 0`);
    expect(Object.fromEntries(symbols.map(({ name, kind }) => [name, kind]))).toEqual({
      ...{ main: 'routine', called: 'routine', g: 'routine', t: 'routine', taken: 'routine' },
      ...{ loop: 'label', d: 'data' },
    });
  });
});

describe('code objects', () => {
  const text = `.globl core.boot
@core>
boot
private
core.boot:  la s0, @maths
            jalr ra, @maths.half(s0)
            la t0, @core.trap
            la a0, greeting
trap:       and t0, t0, 1
.Lagain:    j .Lagain
greeting: object
            .ascii "hi"
.inside:    .byte 0
done:       mret

@maths:
twice
half
private
            .context state
twice:      j maths.done
half:
.Lagain:    j .Lagain
done:       call core.boot
state: object
            .word @maths.half, @maths`;
  const program = assemble({ name: 'demo.s3', text });

  it('lays them out with room for headers, and starts in @core', () => {
    expect(program.codeObjects).toEqual([
      { name: 'core', address: 0x10000, size: 44, publicSize: 4, machineMode: true },
      { name: 'maths', address: 0x10040, size: 24, publicSize: 8, machineMode: false, context: 1 },
    ]);
    expect(program).toMatchObject({ entry: 0x10000, privilege: 'machine' });
  });

  it('enters routine k at offset 4k, and keeps the labels of each object apart', () => {
    expect(bytesOf(program).slice(12, 16)).toEqual(code('jalr ra, 4(s0)'));
    expect(bytesOf(program).slice(0x40, 0x50)).toEqual(code('j .+8; j .+8; j .+8; j .'));
    expect(bytesOf(program, '.data').slice(4, 8)).toEqual([4, 0, 0, 0]);
    expect(addressOf(program, 'core.done')).toBe(0x10028);
  });

  it('has data objects, and references only to other objects', () => {
    expect(program.staticObjects.map(({ name, size }) => [name, size])).toEqual([
      ['greeting', 3],
      ['state', 8],
    ]);
    expect(targets({ name: 'demo.s3', text })).toEqual(['@maths', 'greeting', '@core', '@maths']);
  });

  it('calls a public routine of another object at its entry', () => {
    const library = '\n@lib:\nfirst\nsecond\nprivate\nfirst: rtlib\nsecond: rtlib';
    for (const name of ['second', 'lib.second']) {
      expect(code(`main: call ${name}${library}`)).toEqual(code(`main: call @lib.second${library}`));
    }
  });

  it('works in any file, beside undeclared code', () => {
    const mixed = assemble(
      'main: la a0, @lib\n.context own\n@lib:\nf\nprivate\nf: rtlib\n.data\nown: .word 0',
    );
    expect(mixed.codeObjects).toMatchObject([{ name: 'program', context: 0 }, { name: 'lib' }]);
    expect(mixed.privilege).toBeUndefined();
  });

  it.each([
    ['@a:\nf\nf: ret', 1, "no 'private'"],
    ['@a:\nf\nprivate\ng: ret', 2, "'f' is not defined"],
    ['@a:\nf\nf\nprivate\nf: ret', 3, 'already public'],
    ['@a:\nprivate\nnop\n@a:\nprivate', 4, 'already declared'],
    ['@a:\nprivate\nla a0, @b', 3, "'@b' is not defined"],
    ['@a:\nprivate\nla a0, @a.b', 3, "'@a.b' is not defined"],
    ['f: nop\n.context f', 2, 'must be a data object'],
  ])('refuses %j', (source, line, message) => {
    expect(mistakes(source)).toMatchObject([{ line, message: expect.stringContaining(message) }]);
  });
});
