# Without poisoning, a key sweep brings a dangling pointer back to life.
#
# Run it with --key-bits 3, and it faults, as it should. Add --disable poisoning
# for the collector as the sheet drafts it, and it reads another frame's 99.

main:   addi    sp, sp, -16         # key 0
        sw      ra, 12(sp)
        call    tick                # the pop counter is 1
        call    leak                # s2 dangles with key 1; the counter is 2
        call    victim
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

leak:   addi    sp, sp, -16         # key 1
        mv      s2, sp
        addi    sp, sp, 16
        ret

victim: addi    sp, sp, -16         # the same address, and key 2
        sw      ra, 12(sp)
        li      t0, 99
        sw      t0, 0(sp)
        li      t1, 6
1:      call    tick                # the sixth pop finds the counter full, so
        addi    t1, t1, -1          # a sweep turns keys 0 and 2 into 0 and 1
        bnez    t1, 1b
        lw      a0, 0(s2)           # key 1 again
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

tick:   addi    sp, sp, -16
        addi    sp, sp, 16
        ret
