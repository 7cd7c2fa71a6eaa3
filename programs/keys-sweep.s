# The key sweep renumbers live frames when the pop counter is full.
#
# This is the sheet's second example. Run it with 3-bit keys:
#
#     zor run programs/keys-sweep.s --key-bits 3 --gc-log
#
# At `full`, four frames have keys 0, 3, 3 and 4, and the counter is 7. The
# first cycle of a sweep makes them 0, 1, 1, 4, and the second 0, 1, 1, 2. The
# counter falls by as much as the top key did, to 5. s2 and s3 work throughout.

main:   addi    sp, sp, -16         # first frame: key 0
        sw      ra, 12(sp)
        call    tick                # three pops bring the pop counter to 3
        call    tick
        call    tick
        call    second
        li      a7, 1               # print integer
        ecall
        li      a0, '\n'
        li      a7, 11              # print character
        ecall
        li      a0, 0
        li      a7, 93              # exit
        ecall

second: addi    sp, sp, -16         # second frame: key 3
        sw      ra, 12(sp)
        li      t0, 40
        sw      t0, 0(sp)
        mv      s2, sp              # a pointer with key 3
        call    third
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

third:  addi    sp, sp, -16         # third frame: key 3 too
        sw      ra, 12(sp)
        call    tick                # the counter is 4
        call    fourth
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

fourth: addi    sp, sp, -16         # fourth frame: key 4
        sw      ra, 12(sp)
        li      t0, 2
        sw      t0, 0(sp)
        mv      s3, sp              # a pointer with key 4
        call    tick
        call    tick
        call    tick                # the counter is 7, all that 3 bits hold
full:   call    tick                # so this pop must wait for a sweep
swept:  lw      t0, 0(s2)           # both pointers were renumbered with
        lw      t1, 0(s3)           # their frames
        add     a0, t0, t1
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

tick:   addi    sp, sp, -16
        addi    sp, sp, 16
        ret
