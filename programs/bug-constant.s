# A routine tries to capitalise a constant string in place.

        .section .rodata
word:   .string "zor"

        .text
main:   la      a0, word
        lbu     t0, 0(a0)
        bclri   t0, t0, 5
        sb      t0, 0(a0)           # write-protected
        li      a0, 0
        ret
