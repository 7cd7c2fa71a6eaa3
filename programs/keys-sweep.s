# The key sweep renumbers live frames when the pop counter is full.
#
# This is the sheet's second example. Run it with 3-bit keys:
#
#     zor run programs/keys-sweep.s --key-bits 3 --gc-log
#
# At `full`, four frames have keys 0, 3, 3 and 4, and the counter is 7. The
# first cycle of a sweep makes them 0, 1, 1, 4, and the second 0, 1, 1, 2. The
# counter falls by as much as the top key did, to 5. Pointers are renumbered
# with their frames, so the program notices nothing.

main:   addi    sp, sp, -16         # first frame: key 0
        call    tick                # three pops bring the pop counter to 3
        call    tick
        call    tick
        call    second              # this never returns

second: addi    sp, sp, -16         # second frame: key 3
        li      t0, 40
        sw      t0, 0(sp)
        mv      s2, sp              # a pointer with key 3
        call    third               # nor does this

third:  addi    sp, sp, -16         # third frame: key 3 too
        call    tick                # the counter is 4
        call    fourth
swept:  lw      t0, 0(s2)           # its key is 1 now, and it still works
        add     a0, a0, t0
        li      a7, 1               # print integer
        ecall
        li      a0, '\n'
        li      a7, 11              # print character
        ecall
        li      a7, 10              # exit
        ecall

fourth: addi    sp, sp, -16         # fourth frame: key 4
        sw      ra, 12(sp)
        li      t0, 2
        sw      t0, 0(sp)
        mv      s3, sp              # a pointer with key 4
        call    tick
        call    tick
        call    tick                # the counter is 7, all that 3 bits hold
full:   lw      a0, 0(s3)
        lw      ra, 12(sp)
        addi    sp, sp, 16          # so this pop must wait for a sweep
        ret

tick:   addi    sp, sp, -16
        addi    sp, sp, 16
        ret
