# A routine makes a call without saving ra.
#
# With --flat, it returns to itself for ever. Here each return clears ra, so a
# return address works once.

main:   call    outer
        li      a7, 10              # exit
        ecall

outer:  addi    sp, sp, -16         # the bug: no sw ra, 12(sp)
        call    inner
        addi    sp, sp, 16
        ret                         # bad-return

inner:  ret
