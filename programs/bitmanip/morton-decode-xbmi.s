# morton-decode.s with pext, which collects a coordinate from under a mask.
#   zor run --isa +xbmi,-zbb programs/bitmanip/morton-decode-xbmi.s

        .equ    TWO_RESULTS, 1

routine:
        li      t1, 0x55555555
        not     t2, t1
        pext    a1, a0, t2              # y from the odd bits
        pext    a0, a0, t1              # x from the even bits
        ret

        .include "measure.inc"
