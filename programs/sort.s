# Insertion sort of an array that knows its own size.
#
# `qsz` asks an object for its size, so no routine needs a length. The indexed
# forms, such as `lw rd, offset(base)` with a register as offset, come from Zri.

        .include "print.inc"

        .data
primes: .word   29, 3, 17, 2, 23, 11, 5, 19, 7, 13

        .text
main:   la      s0, primes
        mv      a0, s0
        call    sort
        qsz     s1, s0
        li      s2, 0
1:      lw      t0, s2(s0)
        print_int t0
        addi    s2, s2, 4
        beq     s2, s1, 2f
        print_text " "
        j       1b
2:      print_text "\n"
        li      a0, 0
        li      a7, 93              # exit
        ecall

# Sorts the words of the object a0.
sort:   qsz     t0, a0
        li      t1, 0               # the words up to this offset are in order
next:   addi    t1, t1, 4
        bgeu    t1, t0, sorted
        lw      t2, t1(a0)          # the word to insert
        mv      t3, t1              # the gap
shift:  beqz    t3, insert          # without this test: out-of-bounds
        addi    t4, t3, -4
        lw      t5, t4(a0)
        ble     t5, t2, insert
        sw      t5, t3(a0)
        mv      t3, t4
        j       shift
insert: sw      t2, t3(a0)
        j       next
sorted: ret
