// What each fault means. `zor explain` and docs/faults.md are both made from this table, and tests run its examples.
import { CUSTOM_CAUSES } from '../../core/traps.js';
import type { FaultName } from '../../objects/fault.js';
import type { MachineSettings } from '../settings/settings.js';

export interface ExplainedFault {
  /** Fits on a line. */
  readonly summary: string;
  readonly meaning: string;
  readonly remedy: string;
  /** A whole program. Its faulting line ends in a comment that starts with "fault". */
  readonly example: readonly string[];
  readonly language?: 'c';
  /** What the example needs. */
  readonly settings?: MachineSettings;
}

const STANDARD_CAUSES = {
  'illegal-instruction': '2',
  breakpoint: '3',
  'misaligned-access': '0 for a jump, 4 for a load, 6 for a store',
  'access-fault': '1 for a fetch, 5 for a load, 7 for a store',
};

/** What a trap handler finds in mcause. */
export function causeText(name: FaultName): string {
  const onFlat = name === 'privilege-violation' ? ' (2 on the flat machine)' : '';
  return `${{ ...STANDARD_CAUSES, ...CUSTOM_CAUSES }[name]}${onFlat}`;
}

// prettier-ignore
export const EXPLAINED_FAULTS: Readonly<Record<FaultName, ExplainedFault>> = {
  'out-of-bounds': {
    summary: 'an access leaves its object or frame',
    meaning: 'A pointer reaches only the object or frame that it was derived from, to the byte. Its index may go anywhere; the check comes when it is used. Slots and data bytes have separate bounds. Past the top of a frame lies only the public area of its caller.',
    remedy: 'Look for a loop that runs once too often, a missing terminator, or a size in words where bytes were meant. Each data label starts an object of its own, so a pointer cannot walk from one label to the next.',
    example: ['main:   alci    t0, 8', '        sw      zero, 4(t0)', '        sw      zero, 8(t0)     # fault: the object has 8 bytes'],
  },
  'dangling-reference': {
    summary: 'a pointer leads into a frame that has been popped',
    meaning: "A copy of sp carries its frame's key, and each access checks that a live frame with that key stands at its base. After a pop none does, even when a new frame takes the address. A key sweep poisons such pointers before it reuses a key, so they never work again.",
    remedy: 'The message says where the frame was made and where it was popped. Put a value that must outlive its routine in a heap object, or let the caller pass a pointer to its own frame.',
    example: ['main:   addi    sp, sp, -16', '        mv      t0, sp', '        addi    sp, sp, 16', '        lw      a0, 0(t0)       # fault: that frame is gone'],
  },
  'null-dereference': {
    summary: 'an access through null',
    meaning: 'Null is the data value 0. New objects and frames are full of it, and so are the registers at the start.',
    remedy: 'Test the pointer with `beqz` before using it, or find the store that should have set it.',
    example: ['main:   alci    t0, 4', '        lw      t1, 0(t0)', '        lw      a0, 0(t1)       # fault: nothing was stored there'],
  },
  'not-a-pointer': {
    summary: 'data is used as a pointer',
    meaning: 'Data never becomes a pointer, whatever its bits. A pointer stays one when data is added or subtracted, under `and` with a negative mask, and under `or` with a value below 16. Other arithmetic gives data.',
    remedy: 'Derive the address from a pointer: keep the base as a pointer and add an offset. Use `la`, not a fixed address. Code that needs fixed addresses runs with `--flat`.',
    example: ['main:   li      t0, 0x10010000', '        lw      a0, 0(t0)       # fault: a number, not a pointer'],
  },
  'type-mismatch': {
    summary: 'a pointer and raw bytes are mixed',
    meaning: "Raw bytes and devices cannot hold a pointer, a pointer's own bytes cannot be loaded, and `sp` and `lp` move only pointers and null. With `--dialect rars`, a read service gives this fault for a line that is no number.",
    remedy: 'Keep pointers in slots or in an ordinary object (`alci rd, n`), and copy them as whole words.',
    example: ['main:   alci.d  t0, 8', '        sw      t0, 0(t0)       # fault: a data-only object'],
  },
  'write-protected': {
    summary: 'a store to something read-only',
    meaning: "Constant data refuses stores. So does a sealed object in user mode, and whatever is reached through it. A caller's public area takes stores only from its callee's sp or fp.",
    remedy: 'Put the data in `.data`, or copy it first. In C, string literals and `const` globals are constant.',
    example: ['        .section .rodata', 'limit:  .word   10', '        .text', 'main:   la      t0, limit', '        sw      zero, 0(t0)     # fault: limit is constant'],
  },
  'misaligned-access': {
    summary: 'an address is no multiple of the size of the access',
    meaning: "On the object machine, a halfword lies at an even index and a word at a multiple of 4. The flat machine allows misaligned loads and stores, but not atomics. On both, a jump's target must be aligned.",
    remedy: 'Scale the index by the size of an element, or assemble the value from single bytes.',
    example: ['main:   alci    t0, 8', '        lw      a0, 2(t0)       # fault: 2 is no multiple of 4'],
  },
  'code-access': {
    summary: 'a load or store through a code pointer',
    meaning: 'Code is neither readable nor writable. A code pointer is good for jumps and calls only.',
    remedy: 'Move tables and strings out of `.text`, into `.rodata` or `.data`. Code that rewrites itself runs with `--flat`.',
    example: ['main:   la      t0, main', '        lw      a0, 0(t0)       # fault: main is code'],
  },
  'bad-jump-target': {
    summary: 'a jump or call to a place that may not be entered',
    meaning: "A target must come from a code pointer. Control stays in its code object, except by a call to another's public part or the matching return, and `jlib` must leave the current one. Only the entry routine may run off the end of the code.",
    remedy: 'Take the target with `la`, check the index into a jump table, or add the missing `ret`.',
    example: ['main:   alci    t0, 16', '        jr      t0              # fault: a pointer to data'],
  },
  'code-check': {
    summary: 'x3 is not the current code object at a check',
    meaning: '`cpfc` copies the pointer to the current code object into x3, and `check` faults unless x3 holds that pointer.',
    remedy: 'Run `cpfc` first, and keep x3 in a gate frame (`pushg`) across a call to another code object.',
    example: ['main:   cpfc', '        li      gp, 0', '        check                   # fault: x3 has changed'],
  },
  'frame-state': {
    summary: 'a call, return, push or pop out of turn',
    meaning: 'The colours of ra and of the top frame say whether the running routine owns a frame. It needs one to call or to pop, and must have none to push or to return. sp takes only values that are derived from that frame.',
    remedy: 'Make a frame before a call, and raise sp by as much as it was lowered on every path to a return. The machine provides the stack, so do not set sp up.',
    example: ['main:   addi    sp, sp, -16', '        ret                     # fault: the frame is still there'],
  },
  'frame-slot': {
    summary: 'a return address is touched, or stored in the wrong place',
    meaning: "The word that ra is saved in becomes the frame's return slot. Only the frame's owner may load it, and only into ra. A return address cannot be stored anywhere else.",
    remedy: 'This is most often a buffer in the frame that has overrun, or two uses of one offset. Save ra with `sw ra, n(sp)`.',
    example: ['main:   addi    sp, sp, -16', '        sw      ra, 12(sp)', '        sw      zero, 12(sp)    # fault: the return slot'],
  },
  'bad-return': {
    summary: 'a return without a return address in ra',
    meaning: 'A return goes to the instruction after the matching call, once. Only a call or a load from the return slot puts a return address in ra, and each return clears it.',
    remedy: 'A routine that calls must save ra in its frame and load it from there. A copy in another register does not count.',
    example: ['main:   la      ra, main', '        ret                     # fault: no call made this address'],
  },
  'bad-allocation': {
    summary: 'an impossible size for a new object',
    meaning: "A size must be data, not negative, and small enough for an object's header.",
    remedy: 'Look for a subtraction that went below zero, a product that overflowed, or operands in the wrong order.',
    example: ['main:   li      t0, -4', '        alc     a0, t0          # fault: a negative size'],
  },
  'heap-overflow': {
    summary: 'the heap is full of live data',
    meaning: 'An allocation, or a store that needs a box, found no room even after a collection. With `--gc off`, garbage counts too.',
    remedy: 'Drop the pointers to data that is no longer needed, or raise `--heap`. `--profile` shows which lines allocate.',
    example: ['main:   alci    t0, 1000        # fault: all the others are live', '        sw      s0, 0(t0)', '        mv      s0, t0', '        j       main'],
    settings: { heap: '64k' },
  },
  'stack-overflow': {
    summary: 'no room for a frame, or no key for one',
    meaning: 'A frame does not fit on its stack. Or the pop counter is at its highest and no sweep can lower it, because the collectors are off or live frames hold every key.',
    remedy: 'Look for a recursion with no end, or raise `--stack` or `--key-bits`.',
    example: ['main:   addi    sp, sp, -16     # fault: the recursion never ends', '        call    main'],
  },
  'use-after-free': {
    summary: 'an access to an object that C has freed',
    meaning: '`free` marks its object, and every later use faults, through any copy of the pointer, however much has been allocated since. `realloc` frees the old object too.',
    remedy: 'The message says where the object was made and where it was freed. Free it later, or stop using the old pointer.',
    example: ['#include <stdlib.h>', 'int main(void) {', '  int *cell = malloc(sizeof *cell);', '  free(cell);', '  return *cell; // fault: it has been freed', '}'],
    language: 'c',
  },
  'invalid-free': {
    summary: 'free of something that malloc did not give',
    meaning: '`free` takes null, or a pointer to the start of a heap object that has not been freed yet.',
    remedy: 'Look for a second `free`, a pointer that has been advanced, or the address of a local or global.',
    example: ['#include <stdlib.h>', 'int main(void) {', '  char *text = malloc(8);', '  free(text);', '  free(text); // fault: for the second time', '}'],
    language: 'c',
  },
  'illegal-instruction': {
    summary: 'a word that is no instruction of this machine',
    meaning: 'The word has no meaning, belongs to an extension that is off, is a reserved vector form, or names a CSR that is missing or cannot be written.',
    remedy: 'If the message names an extension, turn it on with `--isa`. Otherwise look for data in the path of the code.',
    example: ['main:   .insn   0xffffffff      # fault: no such instruction'],
  },
  'privilege-violation': {
    summary: 'user mode tries something that needs machine mode',
    meaning: 'Machine-mode CSRs, `mret`, stack switching, `alcb`, `ciop`, `ccp`, `rpr`, `qpir`, `qdtr`, `qptr`, `seal` and `unsl` are for machine mode only.',
    remedy: 'Start a kernel with `--privilege machine`. A user program asks its kernel, with `ecall`.',
    example: ['main:   alcb    t0              # fault: this is user mode'],
  },
  breakpoint: {
    summary: 'an ebreak',
    meaning: "The program ran `ebreak`, and no trap handler took it. GCC emits one for `__builtin_trap` and on paths that it has proved undefined.",
    remedy: 'Use `zor debug` to look at the state there.',
    example: ['main:   ebreak                  # fault'],
  },
  'unknown-service': {
    summary: 'an ecall with a number that the host does not know',
    meaning: 'The number of a host service goes in a7, and its arguments start at a0. Venus takes the number in a0.',
    remedy: '`zor explain ecall` lists the services. For a program from RARS, Venus or Ripes, add `--dialect`.',
    example: ['main:   li      a0, 10', '        ecall                   # fault: the number belongs in a7'],
  },
  'access-fault': {
    summary: "an address outside the flat machine's memory",
    meaning: "The flat machine checks only that there is memory at an address. On the object machine this fault means a device that is missing or refuses the access, or that a disabled check let a store overwrite the machine's own records.",
    remedy: 'Run the program without `--flat` or `--disable`, to stop it at the first bad access.',
    example: ['main:   lw      a0, 0(zero)     # fault: no memory at address 0'],
    settings: { flat: true },
  },
};
