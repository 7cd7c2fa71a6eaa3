# The point that has the Morton code in a0: its even bits go to a0 and its odd bits to a1, by shifts and masks.
#   zor run programs/bitmanip/morton-decode.s

        .equ    TWO_RESULTS, 1

        .macro  close by, mask          # moves every other group of bits down to its neighbour
        li      t1, \mask
        srli    t0, a0, \by
        or      a0, a0, t0
        and     a0, a0, t1
        srli    t0, a1, \by
        or      a1, a1, t0
        and     a1, a1, t1
        .endm

routine:
        li      t1, 0x55555555
        srli    a1, a0, 1
        and     a0, a0, t1
        and     a1, a1, t1
        close   1, 0x33333333
        close   2, 0x0f0f0f0f
        close   4, 0x00ff00ff
        close   8, 0x0000ffff
        ret

        .include "measure.inc"
