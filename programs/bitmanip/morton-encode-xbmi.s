# morton-encode.s with pdep, which spreads a coordinate out under a mask.
#   zor run --isa +xbmi,-zbb programs/bitmanip/morton-encode-xbmi.s

routine:
        li      t1, 0x55555555
        pdep    a0, a0, t1              # x to the even bits
        not     t1, t1
        pdep    a1, a1, t1              # y to the odd bits
        or      a0, a0, a1
        ret

        .include "measure.inc"
