# A search runs off the end of a list.

        .data
first:  .word   1, second
second: .word   2, 0

        .text
main:   la      t0, first
        li      t1, 3               # not in the list
find:   lw      t2, 0(t0)           # the third time: null-dereference
        lw      t0, 4(t0)
        bne     t2, t1, find        # the bug: no test for the end
        li      a0, 0
        ret
