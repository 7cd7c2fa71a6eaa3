# The address of a local variable escapes into a heap object.

main:   alci    s0, 4
        mv      a0, s0
        call    remember
        lw      t0, 0(s0)
        lw      a0, 0(t0)           # the frame is gone: dangling-reference
        li      a7, 93              # exit
        ecall

remember:
        addi    sp, sp, -16
        li      t0, 7
        sw      t0, 0(sp)
        mv      t0, sp
        sw      t0, 0(a0)           # the bug, though storing it is legal
        addi    sp, sp, 16
        ret
