// Random programs print their registers and memory at the end, here and under QEMU.
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ENGINES, build, load } from '../support/run.js';
import { lacks, scratchFolder } from '../support/tools.js';

const ISA = 'rv32imac_zba_zbb_zbc_zbs_zbkb';
const MEMORY_BYTES = 64;

// s0 points at the memory, s1 counts the rounds and t6 takes addresses; ra and sp are for calls.
const REGISTERS = 'gp tp t0 t1 t2 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5'.split(
  ' ',
);

const oneOf = (words: string) => fc.constantFrom(...words.split(' '));
const register = fc.oneof(fc.constantFrom('zero', ...REGISTERS), oneOf('a0 a1 a2 a3 a4 a5'));
const value = fc.oneof(fc.integer(), fc.constantFrom(0, 1, -1, 31, 32, 0x7fffffff, -0x80000000));

/** Fills a template with random parts. */
const random = (text: TemplateStringsArray, ...parts: fc.Arbitrary<string | number>[]) =>
  fc.tuple(...parts).map((values) => String.raw(text, ...values));

const offset = fc.nat(MEMORY_BYTES - 4);
const wordOffset = offset.map((bytes) => bytes & ~3);
const BINARY =
  'add sub and or xor sll srl sra slt sltu mul mulh mulhu mulhsu div divu rem remu sh1add sh2add sh3add andn orn xnor min minu max maxu rol ror clmul clmulh clmulr bclr bext binv bset pack packh';

const simple = fc.oneof(
  { weight: 5, arbitrary: random`${oneOf(BINARY)} ${register}, ${register}, ${register}` },
  random`${oneOf('addi andi ori xori slti sltiu')} ${register}, ${register}, ${fc.integer({ min: -2048, max: 2047 })}`,
  random`${oneOf('slli srli srai rori bclri bexti binvi bseti')} ${register}, ${register}, ${fc.nat(31)}`,
  random`${oneOf('clz ctz cpop sext.b sext.h zext.h orc.b rev8 brev8 zip unzip mv')} ${register}, ${register}`,
  random`li ${register}, ${value}`,
  { weight: 3, arbitrary: random`${oneOf('lb lbu lh lhu lw sb sh sw')} ${register}, ${offset}(s0)` },
  random`addi t6, s0, ${wordOffset}; amo${oneOf('swap add and or xor min minu max maxu')}.w ${register}, ${register}, (t6)`,
  random`addi t6, s0, ${wordOffset}; lr.w ${register}, (t6); sc.w ${register}, ${register}, (t6)`,
);

const statement = fc.oneof(
  { weight: 6, arbitrary: simple },
  random`${oneOf('beq bne blt bge bltu bgeu')} ${register}, ${register}, 1f; ${simple}; ${simple}; 1:`,
  random`jal 1f; j 2f; 1: ${simple}; ret; 2:`,
  random`la t6, 1f; jalr t6; j 2f; 1: ${simple}; ret; 2:`,
);

const programs = fc
  .tuple(
    fc.array(value, { minLength: REGISTERS.length, maxLength: REGISTERS.length }),
    fc.array(statement, { minLength: 150, maxLength: 150 }),
    oneOf('rvc norvc'),
  )
  .map(
    ([values, body, compression]) => `
    .option norelax; .option ${compression}
    .data; .align 2; state: .zero ${MEMORY_BYTES + 4 * REGISTERS.length}
    .text; .globl _start
    _start: la s0, state; li s1, 6
    ${REGISTERS.map((name, index) => `li ${name}, ${values[index]}`).join('\n')}
    round: ${body.join('\n')}
    addi s1, s1, -1; beqz s1, 1f; j round; 1:
    ${REGISTERS.map((name, index) => `sw ${name}, ${MEMORY_BYTES + 4 * index}(s0)`).join('\n')}
    li a0, 1; mv a1, s0; li a2, ${MEMORY_BYTES + 4 * REGISTERS.length}; li a7, 64; ecall
    lbu a0, 0(s0); li a7, 93; ecall\n`,
  );

describe.skipIf(lacks('riscv64-unknown-elf-as', 'riscv64-unknown-elf-ld', 'qemu-riscv32'))(
  'beside qemu-riscv32',
  () => {
    const folder = scratchFolder();

    function underQemu(source: string) {
      const [text, object, program] = ['random.s', 'random.o', 'random'].map((name) => join(folder, name));
      writeFileSync(text, source);
      execFileSync('riscv64-unknown-elf-as', [`-march=${ISA}`, '-mabi=ilp32', text, '-o', object]);
      execFileSync('riscv64-unknown-elf-ld', ['-melf32lriscv', object, '-o', program]);
      const { stdout, status } = spawnSync('qemu-riscv32', [
        '-cpu',
        'rv32,zba=on,zbb=on,zbc=on,zbs=on,zbkb=on',
        program,
      ]);
      return { state: stdout.toString('hex'), outcome: { status: 'exited', exitCode: status } };
    }

    test.each(fc.sample(programs, { seed: 4, numRuns: 16 }))(
      'random program %# ends in the same state',
      (source) => {
        const expected = underQemu(source);
        expect(expected.state).toHaveLength(2 * (MEMORY_BYTES + 4 * REGISTERS.length));
        const program = build(source);
        for (const engine of ENGINES) {
          let state = '';
          const onOutput = (bytes: Uint8Array) => void (state += Buffer.from(bytes).toString('hex'));
          const outcome = load(program, { flat: true, onOutput, ...engine }).run();
          expect({ state, outcome }).toEqual(expected);
        }
      },
    );
  },
);
