# gcd.s with ctz, which turns each loop over trailing zeros into one shift.
#   zor run --isa +xbmi,-zbb programs/bitmanip/gcd-xbmi.s

routine:
        or      t1, a0, a1
        ctz     t1, t1                  # the twos that both numbers have
        ctz     t0, a0
        srl     a0, a0, t0              # make a0 odd

1:      ctz     t0, a1
        srl     a1, a1, t0              # make a1 odd
        bgeu    a1, a0, 2f
        mv      t0, a0                  # keep the smaller in a0
        mv      a0, a1
        mv      a1, t0
2:      sub     a1, a1, a0              # odd minus odd is even
        bnez    a1, 1b

        sll     a0, a0, t1
        ret

        .include "measure.inc"
