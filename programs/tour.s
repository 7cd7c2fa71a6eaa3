# The program of `zor tour`: a list on a collected heap, then a dangling pointer.

        .include "print.inc"

main:   li      s0, 0               # the list of squares
        li      s1, 6
more:   li      t1, 500
litter: alci    t0, 24              # garbage, for the collector
        addi    t1, t1, -1
        bnez    t1, litter
        alci    t0, 8               # a cell: a value, and the rest of the list
        mul     t1, s1, s1
        sw      t1, 0(t0)
        sw      s0, 4(t0)
        mv      s0, t0
        addi    s1, s1, -1
        bnez    s1, more

        print_text "squares:"
        mv      s1, s0
show:   print_text " "
        lw      t0, 0(s1)
        print_int t0
        lw      s1, 4(s1)
        bnez    s1, show
        print_text "\n"

        call    total
        call    report
        li      a7, 10              # exit
        ecall

# Adds up the list s0 in a local variable, and returns the address of that.
total:  addi    sp, sp, -16
        mv      t0, s0
1:      lw      t1, 0(t0)
        lw      t2, 0(sp)
        add     t2, t2, t1
        sw      t2, 0(sp)
        lw      t0, 4(t0)
        bnez    t0, 1b
        mv      a0, sp              # the bug: this pointer outlives the frame
        addi    sp, sp, 16
        ret

# Prints the word that a0 points to.
report: addi    sp, sp, -16         # a new frame, at the old one's address
        lw      t0, 0(a0)           # a0 is still the old frame's
        print_int t0
        addi    sp, sp, 16
        ret
