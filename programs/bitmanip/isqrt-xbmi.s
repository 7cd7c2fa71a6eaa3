# isqrt.s with clz, which gives the same first guess without a loop.
#   zor run --isa +xbmi,-zbb programs/bitmanip/isqrt-xbmi.s

routine:
        clz     t0, a0
        srli    t0, t0, 1
        li      t1, 1 << 16
        srl     t1, t1, t0              # one bit of the guess for two of the number
        j       3f

2:      mv      t1, t0                  # Newton's steps fall until they reach the root
3:      divu    t0, a0, t1
        add     t0, t0, t1
        srli    t0, t0, 1
        bltu    t0, t1, 2b
        mv      a0, t1
        ret

        .include "measure.inc"
