// The flags that make the stock RISC-V GCC's output fit the object machine.
import { instructionSet } from '../../isa/instruction-set.js';

const DEFAULT_ISA = 'rv32im_zicsr_zifencei';

/** Both machines get these, so that they run the same code. */
export const COMPILE_FLAGS: readonly string[] = [
  '-g',
  // Each static is reached through its own symbol, which is what gives it bounds.
  '-fdata-sections',
  '-ffunction-sections',
  '-fno-section-anchors',
  '-fno-common',
  '-fmerge-constants',
  '-mno-relax',
  '-msmall-data-limit=0',
  // It would compute 2p − q from two pointers, and that is data.
  '-fno-ivopts',
  // It would turn the count n − (q − p) into (n − q) + p, and that is a pointer.
  '-fno-tree-reassoc',
  // It would part the `srli` and `slli` that align a local, which keep a pointer only as a pair.
  '-fno-schedule-insns',
  '-fno-schedule-insns2',
  // A bit field is set by reading its byte first, which must not find another variable's old pointer.
  '-fstack-reuse=none',
  // Knowing that a 3-byte object is word-aligned, GCC would read it with lw.
  '-malign-data=natural',
  ...['malloc', 'calloc', 'realloc', 'aligned_alloc', 'strdup', 'strndup', 'free'].map(
    (name) => `-fno-builtin-${name}`,
  ),
  // Without these, picolibc's headers hide the runtime's clock_gettime and nanosleep.
  ...['TIMERS', 'MONOTONIC_CLOCK', 'CPUTIME'].map((name) => `-D_POSIX_${name}=200809L`),
  // Their inline forms go byte by byte when the alignment is unknown.
  ...['memcpy', 'memmove', 'mempcpy', 'bcopy', 'memcmp', 'bcmp'].map((name) => `-fno-builtin-${name}`),
];

export const RUNTIME_FLAGS: readonly string[] = ['-O2', '-fno-builtin', '-fno-tree-loop-distribute-patterns'];

export function linkFlags(flat: boolean): string[] {
  // A flat build keeps no relocations, so the object machine refuses it and does not run its allocator.
  return ['-nostartfiles', flat ? '-Wl,--no-relax' : '-Wl,--no-relax,--emit-relocs'];
}

const EXTENSIONS = ['m', 'a', 'c', 'zicsr', 'zifencei', 'zba', 'zbb', 'zbc', 'zbkb', 'zbs'];

/**
 * GCC would pick between pointers with `minu` and align them with `andn`, and both give data. And it would set a
 * one-byte atomic_flag with a word's `amoor`.
 */
const UNFIT_FOR_OBJECTS = ['a', 'zbb', 'zbkb'];

/** The builds of picolibc and libgcc, the richest first. */
const LIBRARY_LETTERS = ['mac', 'm', 'ac', 'a', ''];

export interface Target {
  readonly compile: readonly string[];
  /** GCC finds libraries only by the exact name of one of their builds. */
  readonly link: readonly string[];
}

export function targetFlags(flat: boolean, isa = DEFAULT_ISA): Target {
  const set = instructionSet(isa);
  const names = EXTENSIONS.filter(set.has);
  const generated = names.filter((name) => flat || !UNFIT_FOR_OBJECTS.includes(name));
  const march = (extensions: string[]): string =>
    `-march=rv32i${extensions.map((name) => (name.length > 1 ? `_${name}` : name)).join('')}`;
  const library = LIBRARY_LETTERS.find((needed) => [...needed].every(set.has));
  const common = ['--specs=picolibc.specs', '-mabi=ilp32'];
  // Inline assembly may still use what the compiler may not.
  const assembler = generated.length < names.length ? ['-mno-riscv-attribute', `-Wa,${march(names)}`] : [];
  return {
    compile: [...common, march(generated), ...assembler],
    link: [...common, `-march=rv32i${library}`],
  };
}
