# The greatest common divisor of two non-zero numbers by the binary method, shifting out zeros one at a time.
#   zor run programs/bitmanip/gcd.s

routine:
        li      t1, 0                   # the twos that both numbers have
        or      t2, a0, a1
        j       2f
1:      srli    t2, t2, 1
        addi    t1, t1, 1
2:      andi    t0, t2, 1
        beqz    t0, 1b

        j       4f
3:      srli    a0, a0, 1               # make a0 odd
4:      andi    t0, a0, 1
        beqz    t0, 3b

        j       6f
5:      srli    a1, a1, 1               # make a1 odd
6:      andi    t0, a1, 1
        beqz    t0, 5b
        bgeu    a1, a0, 7f
        mv      t0, a0                  # keep the smaller in a0
        mv      a0, a1
        mv      a1, t0
7:      sub     a1, a1, a0              # odd minus odd is even
        bnez    a1, 5b

        sll     a0, a0, t1
        ret

        .include "measure.inc"
