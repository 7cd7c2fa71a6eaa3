// The flags that make the stock RISC-V GCC's output fit the object machine.
import { instructionSet } from '../../isa/instruction-set.js';
import type { Rules } from '../../objects/rules.js';
import { packagePath } from '../installation.js';

const NARROW_ISA = 'rv32imfd_zicsr_zifencei';
const DEFAULT_ISA = `${NARROW_ISA}_zba_zbb_zbs`;

const notBuiltIn = (...names: string[]): string[] => names.map((name) => `-fno-builtin-${name}`);

/** What portable code expects of a 32-bit system. These come before the user's flags, which may change them. */
export const PLATFORM_FLAGS: readonly string[] = [
  '-D__ILP32__',
  '-D_ILP32',
  // Bare-metal GCC makes int32_t a long, so that `%d` and `int *` would not fit it.
  ...['32', '_LEAST32'].flatMap((width) =>
    [
      [`__INT${width}_TYPE__`, 'int'],
      [`__UINT${width}_TYPE__`, 'unsigned int'],
      [`__INT${width}_MAX__`, '0x7fffffff'],
      [`__UINT${width}_MAX__`, '0xffffffffU'],
    ].flatMap(([name, value]) => [`-U${name}`, `-D${name}=${value}`]),
  ),
  ...['-U__INT32_C', '-D__INT32_C(c)=c', '-U__UINT32_C', '-D__UINT32_C(c)=c ## U'],
  // Without these, picolibc's headers hide the runtime's clock_gettime and nanosleep.
  ...['TIMERS', 'MONOTONIC_CLOCK', 'CPUTIME'].map((name) => `-D_POSIX_${name}=200809L`),
];

/** Both machines get these, so that they run the same code. They come after the user's flags, and so win. */
const CHECKED_FLAGS: readonly string[] = [
  '-g',
  // Each static is reached through its own symbol, which is what gives it bounds.
  '-fdata-sections',
  '-ffunction-sections',
  '-fno-section-anchors',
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
  // Each local has a place of its own in the frame.
  '-fstack-reuse=none',
  // An argument register must be dead after its call, as the bounds of a local are set there.
  '-fno-ipa-ra',
  // Knowing that a 3-byte object is word-aligned, GCC would read it with lw.
  '-malign-data=natural',
  ...notBuiltIn('malloc', 'calloc', 'realloc', 'aligned_alloc', 'strdup', 'strndup', 'free'),
  // Their inline forms, and their fortified ones, copy byte by byte when the alignment is unknown.
  ...notBuiltIn('memcpy', 'memmove', 'mempcpy', 'bcopy'),
  '-U_FORTIFY_SOURCE',
  // This makes runtime/include a system folder, ahead of picolibc's. With -isystem it would come after.
  `-B${packagePath('runtime')}/`,
];

export const RUNTIME_FLAGS: readonly string[] = ['-O2', '-fno-builtin', '-fno-tree-loop-distribute-patterns'];

export function linkFlags(flat: boolean): string[] {
  // A flat build keeps no relocations, so the object machine refuses it and does not run its allocator.
  const relocations = flat ? '-Wl,--no-relax' : '-Wl,--no-relax,--emit-relocs';
  return ['-T', packagePath('runtime/zor.ld'), '-nostartfiles', relocations];
}

const EXTENSIONS = [
  'm',
  'a',
  'f',
  'd',
  'c',
  'zicsr',
  'zifencei',
  'zba',
  'zbb',
  'zbc',
  'zbkb',
  'zbs',
  'zve32x',
];

/** GCC would move pointers through their registers, so only runtime/optional/float.c uses them. */
const FLOATING_POINT = ['f', 'd'];
/** GCC would set a one-byte atomic_flag with a word's `amoor`. */
const UNFIT_FOR_OBJECTS = [...FLOATING_POINT, 'a', 'zve32x'];
/** GCC would pick between pointers with `minu` and align them with `andn`. */
const UNFIT_FOR_NARROW = [...UNFIT_FOR_OBJECTS, 'zbb', 'zbkb'];

/** The builds of picolibc and libgcc, the richest first. */
const LIBRARY_LETTERS = ['mac', 'm', 'ac', 'a', ''];

export interface Target {
  readonly compile: readonly string[];
  /** GCC finds libraries only by the exact name of one of their builds. */
  readonly link: readonly string[];
}

export const PICOLIBC = '--specs=picolibc.specs';

export function targetFlags(flat: boolean, rules: Rules, isa: string | undefined): Target {
  const narrow = rules['pointer-arithmetic'] === 'narrow';
  const set = instructionSet(isa ?? (narrow ? NARROW_ISA : DEFAULT_ISA));
  const names = EXTENSIONS.filter(set.has);
  // Unless the user names a set, both machines run the same code.
  const unfitForFlat = isa?.toLowerCase().startsWith('rv') ? [] : FLOATING_POINT;
  const unfit = flat ? unfitForFlat : narrow ? UNFIT_FOR_NARROW : UNFIT_FOR_OBJECTS;
  const generated = names.filter((name) => !unfit.includes(name));
  const march = (extensions: string[]): string =>
    `-march=rv32i${extensions.map((name) => (name.length > 1 ? `_${name}` : name)).join('')}`;
  const library = LIBRARY_LETTERS.find((needed) => [...needed].every(set.has));
  // Inline assembly may still use what the compiler may not. Spelt -Wa, it would keep the result out of the cache.
  const assembler =
    generated.length < names.length ? ['-mno-riscv-attribute', `--for-assembler=${march(names)}`] : [];
  // Their inline forms would read the bytes of a pointer.
  const comparisons = rules['pointer-bytes'] === 'fault' ? notBuiltIn('memcmp', 'bcmp') : [];
  const floats = set.has('f') ? [`-D__zor_flen=${set.has('d') ? 64 : 32}`] : [];
  return {
    compile: [
      PICOLIBC,
      '-mabi=ilp32',
      march(generated),
      ...assembler,
      ...floats,
      ...CHECKED_FLAGS,
      ...comparisons,
    ],
    link: ['-mabi=ilp32', `-march=rv32i${library}`],
  };
}
