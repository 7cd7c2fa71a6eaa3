# An early return forgets to pop the frame.
#
# The colours of ra and of the top frame say whether a routine still owns one.

main:   li      a0, 0
        call    halve
        li      a7, 93              # exit
        ecall

halve:  addi    sp, sp, -16
        bnez    a0, 1f
        ret                         # the frame is still there: frame-state
1:      srai    a0, a0, 1
        addi    sp, sp, 16
        ret
