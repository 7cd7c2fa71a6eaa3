# A recursion misses its base case.

main:   li      a0, 7
        call    countdown
        li      a7, 10              # exit
        ecall

countdown:
        beqz    a0, 1f              # the bug: an odd number steps over zero
        addi    sp, sp, -16         # in the end: stack-overflow
        sw      ra, 12(sp)
        addi    a0, a0, -2
        call    countdown
        lw      ra, 12(sp)
        addi    sp, sp, 16
1:      ret
