# A byte-by-byte copy takes a pointer apart.
#
# Its bytes would be data, and the copy useless. Copy whole words instead.

main:   alci    s0, 8               # a number and a pointer
        alci    t0, 4
        sw      t0, 4(s0)
        alci    s1, 8
        li      t0, 0
        li      t1, 8
copy:   lbu     t2, t0(s0)          # the fifth byte: type-mismatch
        sb      t2, t0(s1)
        addi    t0, t0, 1
        blt     t0, t1, copy
        li      a0, 0
        ret
