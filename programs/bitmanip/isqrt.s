# The integer square root of a non-zero number. A loop finds a first guess with half as many bits.
#   zor run programs/bitmanip/isqrt.s

routine:
        li      t1, 1
        mv      t0, a0
1:      slli    t1, t1, 1               # one bit of the guess for two of the number
        srli    t0, t0, 2
        bnez    t0, 1b
        j       3f

2:      mv      t1, t0                  # Newton's steps fall until they reach the root
3:      divu    t0, a0, t1
        add     t0, t0, t1
        srli    t0, t0, 1
        bltu    t0, t1, 2b
        mv      a0, t1
        ret

        .include "measure.inc"
