# Measure and reverse a line of input a word at a time, with Zbb.
#
# The text lies in a data-only object: raw bytes, never boxed. Bounds are exact,
# so reading by words needs a buffer whose size is a multiple of four.

        .include "print.inc"
        .equ    CAPACITY, 64

main:   alci.d  s0, CAPACITY
        mv      a0, s0
        li      a1, CAPACITY
        li      a7, 8               # read string
        ecall
        mv      a0, s0
        call    chomp
        mv      s1, a0
        print_int s1
        print_text " bytes, backwards: "

        addi    t0, s1, 3
        andi    t0, t0, -4          # the length, in whole words
        sub     s2, t0, s1          # that much padding will come first
        alci.d  s3, CAPACITY + 4
        mv      t1, s3
        j       2f
1:      addi    t0, t0, -4
        lw      t2, t0(s0)
        rev8    t2, t2              # four bytes turn round at once
        sw      t2, 0(t1)
        addi    t1, t1, 4
2:      bnez    t0, 1b
        add     a0, s3, s2
        li      a7, 4               # print string
        ecall
        print_text "\n"
        li      a0, 0
        li      a7, 93              # exit
        ecall

# The length of the string a0, up to a newline or its end.
chomp:  li      t0, -4
        li      t3, 0x0a0a0a0a      # four newlines
1:      addi    t0, t0, 4
        lw      t1, t0(a0)
        xor     t2, t1, t3
        orc.b   t1, t1              # 0xff for each byte that is not zero
        orc.b   t2, t2              # 0xff for each that is no newline
        and     t1, t1, t2
        not     t1, t1
        beqz    t1, 1b
        ctz     t1, t1              # the first byte that is one or the other
        srli    t1, t1, 3
        add     a0, t0, t1
        ret
