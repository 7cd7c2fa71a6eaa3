# A frame's key outlives its address: a stale pointer still faults.
#
# This is the sheet's first example. Three frames have keys 0, 3 and 3, and s2
# points into the third. It works until that frame is popped. Then a new frame,
# with key 4, takes the very same address, and s2 still does not work.

main:   addi    sp, sp, -16         # first frame: key 0
        sw      ra, 12(sp)
        call    tick                # three pops bring the pop counter to 3
        call    tick
        call    tick
        call    second
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

second: addi    sp, sp, -16         # second frame: key 3
        sw      ra, 12(sp)
        call    third
        call    fourth
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

third:  addi    sp, sp, -16         # third frame: key 3, as nothing was popped
        li      t0, 42
        sw      t0, 0(sp)
        mv      s2, sp              # a copy of sp carries the frame's key
        lw      a0, 0(s2)           # fine: the frame is live
        addi    sp, sp, 16          # the pop: s2 dangles, and the counter is 4
        ret

fourth: addi    sp, sp, -16         # the same address, but key 4
        li      t0, 99
        sw      t0, 0(sp)
        lw      a0, 0(s2)           # key 3 is not 4: dangling-reference
        addi    sp, sp, 16
        ret

tick:   addi    sp, sp, -16
        addi    sp, sp, 16
        ret
