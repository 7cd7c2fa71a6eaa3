# A long input overruns a buffer, on its way to the return address.
#
# The word that holds ra is a return slot, which no other store can touch.

        .section .rodata
name:   .string "far more than twelve bytes"

        .text
main:   la      a0, name
        call    greet
        li      a7, 10              # exit
        ecall

greet:  addi    sp, sp, -16         # twelve bytes of buffer, then ra
        sw      ra, 12(sp)
        mv      t0, sp
copy:   lbu     t1, 0(a0)
        sb      t1, 0(t0)           # the thirteenth byte: frame-slot
        addi    a0, a0, 1
        addi    t0, t0, 1
        bnez    t1, copy
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret
