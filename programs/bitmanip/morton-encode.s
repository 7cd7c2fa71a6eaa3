# The Morton code of a point: the low 16 bits of a0 and a1, interleaved by shifts and masks.
#   zor run programs/bitmanip/morton-encode.s

        .macro  spread by, mask         # moves the upper half of each group of bits up
        li      t1, \mask
        slli    t0, a0, \by
        or      a0, a0, t0
        and     a0, a0, t1
        slli    t0, a1, \by
        or      a1, a1, t0
        and     a1, a1, t1
        .endm

routine:
        li      t1, 0xffff
        and     a0, a0, t1
        and     a1, a1, t1
        spread  8, 0x00ff00ff
        spread  4, 0x0f0f0f0f
        spread  2, 0x33333333
        spread  1, 0x55555555
        slli    a1, a1, 1
        or      a0, a0, a1
        ret

        .include "measure.inc"
