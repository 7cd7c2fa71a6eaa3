# Boxing: what it costs to keep 32 bits and a tag in one 32-bit word.
#
# A word of an ordinary object holds 31 bits of data, or a pointer to the start
# of an object. Anything else goes into a box on the heap, and a load takes it
# out again. The program cannot tell, but --stats and --profile can.

        .include "print.inc"

main:   alci    s0, 16
        li      t0, 1000
        sw      t0, 0(s0)           # small data: no box
        li      t0, 0x7fffffff
        sw      t0, 4(s0)           # needs all 32 bits: an immediate primitive
        sw      s0, 8(s0)           # a pointer with index 0: no box
        addi    t0, s0, 4
        sw      t0, 12(s0)          # index 4: an immediate pointer

        lw      t1, 12(s0)
        lw      t1, 0(t1)           # through both boxes
        alci.d  s1, 4
        sw      t1, 0(s1)           # a data-only object never boxes
        lw      t1, 0(s1)
        print_int t1
        print_text "\n"
        li      a0, 0
        ret
