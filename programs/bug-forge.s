# A number with the right bits is still not a pointer.

main:   alci    s0, 8
        li      t0, 0x5a5a
        xor     t1, s0, t0          # hide the address: the result is data
        xor     t1, t1, t0          # the same bits as s0, and still data
        bne     t1, s0, main        # equal, so this is never taken
        lw      a0, 0(t1)           # not-a-pointer
        ret
