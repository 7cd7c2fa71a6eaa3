# An off-by-one loop writes past the end of an array.
#
# With --flat, the write lands in the next variable and the program exits with 0
# where it should give 100.

        .data
scores: .word   7, 8, 9, 10
budget: .word   100

        .text
main:   la      t0, scores
        li      t1, 4
clear:  sw      zero, 0(t0)         # the fifth time: out-of-bounds
        addi    t0, t0, 4
        addi    t1, t1, -1
        bgez    t1, clear           # the bug: this should be bgtz
        lw      a0, budget
        ret
