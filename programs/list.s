# Build a linked list on the heap, reverse it in place and print it.
#
# `alci rd, n` makes an ordinary object of n bytes. Each of its words holds data
# or a pointer, and plain lw and sw move both. Nothing is ever freed by hand.

        .include "print.inc"
        .equ    VALUE, 0
        .equ    NEXT, 4
        .equ    CELL, 8

main:   li      s0, 0               # the empty list: null is the number 0
        li      t0, 1
        li      t1, 8
build:  alci    t2, CELL
        mul     t3, t0, t0
        sw      t3, VALUE(t2)
        sw      s0, NEXT(t2)
        mv      s0, t2
        addi    t0, t0, 1
        ble     t0, t1, build

        li      s1, 0               # the cells that are already turned round
turn:   lw      t0, NEXT(s0)
        sw      s1, NEXT(s0)
        mv      s1, s0
        mv      s0, t0
        bnez    s0, turn

show:   lw      t0, VALUE(s1)
        print_int t0
        lw      s1, NEXT(s1)
        beqz    s1, done
        print_text " -> "
        j       show
done:   print_text "\n"
        li      a0, 0
        ret
