# What the samples in this folder share.

        .include "../print.inc"

# Calls a routine, and leaves in s11 the instructions that it took, from the jal to the ret.
        .macro  measure routine
        rdinstret s11
        jal     \routine
        rdinstret t0
        sub     s11, t0, s11
        addi    s11, s11, -1            # the first rdinstret
        .endm

        .macro  print_count
        print_text " in "
        print_int s11
        print_text " instructions"
        .endm

        .macro  exit status
        mv      a0, \status
        li      a7, 93
        ecall
        .endm

# Fills an array with pseudo-random halfwords, each shifted right to make it smaller.
        .macro  fill array, bytes, shift=0, seed=1
        la      t0, \array
        li      t1, \bytes / 2
        li      t2, \seed
        li      t3, 69069
next\@: mul     t2, t2, t3
        addi    t2, t2, 1
        srai    t4, t2, 16 + \shift
        sh      t4, 0(t0)
        addi    t0, t0, 2
        addi    t1, t1, -1
        bnez    t1, next\@
        .endm
