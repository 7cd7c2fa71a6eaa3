# Recursion with growable frames, just as a compiler writes it.
#
# Lowering sp pushes a frame, and raising it again pops it. The word that ra is
# stored in becomes the return slot. This program also runs with --flat.

        .include "print.inc"

main:   addi    sp, sp, -16
        sw      ra, 12(sp)
        li      a0, 20
        call    fib
        mv      s0, a0
        print_text "fib(20) = "
        print_int s0
        print_text "\n"
        li      a0, 0
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

fib:    li      t0, 2
        blt     a0, t0, 1f          # a routine that calls nobody needs no frame
        addi    sp, sp, -16
        sw      ra, 12(sp)
        sw      a0, 8(sp)
        addi    a0, a0, -1
        call    fib
        sw      a0, 4(sp)
        lw      a0, 8(sp)
        addi    a0, a0, -2
        call    fib
        lw      t0, 4(sp)
        add     a0, a0, t0
        lw      ra, 12(sp)
        addi    sp, sp, 16
1:      ret
