# Recursion with fixed frames: the towers of Hanoi.
#
# `push slots, bytes` makes a frame with a hidden slot for ra, and `sv` and `rst`
# keep registers in its numbered slots. `pusht` makes a terminal frame, for a
# routine that calls nobody.

main:   push    0, 0
        sp      ra, 0(frame)
        li      a0, 3
        li      a1, 'A'
        li      a2, 'C'
        li      a3, 'B'
        call    hanoi
        li      a0, 0
        lp      ra, 0(frame)
        pop
        ret

# Moves a0 discs from peg a1 to peg a2, by way of a3.
hanoi:  beqz    a0, 1f
        push    4, 0
        sp      ra, 0(frame)
        addi    a0, a0, -1
        sv      a0, 0
        sv      a1, 1
        sv      a2, 2
        sv      a3, 3
        rst     a2, 3
        rst     a3, 2
        call    hanoi
        rst     a1, 1
        rst     a2, 2
        call    move
        rst     a0, 0
        rst     a1, 3
        rst     a2, 2
        rst     a3, 1
        call    hanoi
        lp      ra, 0(frame)
        pop
1:      ret

# Prints a move from a1 to a2, put together in its own frame.
move:   pusht   0, 8
        sb      a1, 0(frame)
        li      t0, '>'
        sb      t0, 1(frame)
        sb      a2, 2(frame)
        li      t0, '\n'
        sb      t0, 3(frame)        # a new frame is all zero: that ends the text
        mv      a0, frame
        li      a7, 4               # print string
        ecall
        pop
        ret
