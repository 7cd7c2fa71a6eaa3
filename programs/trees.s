# Binary trees: one lives long, while the collector reclaims hundreds.
#
# A node is a split object with two pointer slots, which lp and sp address.
# Try it with --heap 128k --gc-log: the kept tree moves, and nobody notices.

        .include "print.inc"
        .equ    LEFT, 0
        .equ    RIGHT, 1

main:   li      a0, 10
        call    grow
        mv      s0, a0              # the tree that is kept
        li      s1, 200
        li      s2, 0
churn:  li      a0, 8
        call    grow
        call    count               # after this, the tree is garbage
        add     s2, s2, a0
        addi    s1, s1, -1
        bnez    s1, churn
        print_int s2
        print_text " nodes came and went\n"
        mv      a0, s0
        call    count
        print_int a0
        print_text " nodes are still here\n"
        li      a0, 0
        li      a7, 93              # exit
        ecall

# A full tree of depth a0.
grow:   beqz    a0, 1f              # of depth 0, it is null
        push    2, 0                # a frame with two slots, and one for ra
        sp      ra, 0(frame)
        addi    a0, a0, -1
        sv      a0, 0
        call    grow
        alci    t0, 2, 0            # two slots, no data bytes
        sp      a0, LEFT(t0)
        sv      t0, 1               # frames are roots, so the node survives
        rst     a0, 0
        call    grow
        rst     t0, 1
        sp      a0, RIGHT(t0)
        mv      a0, t0
        lp      ra, 0(frame)
        pop
1:      ret

# The number of nodes in the tree a0.
count:  beqz    a0, 1f
        push    2, 0
        sp      ra, 0(frame)
        sv      a0, 0
        lp      a0, LEFT(a0)
        call    count
        sv      a0, 1
        rst     a0, 0
        lp      a0, RIGHT(a0)
        call    count
        rst     t0, 1
        add     a0, a0, t0
        addi    a0, a0, 1
        lp      ra, 0(frame)
        pop
1:      ret
