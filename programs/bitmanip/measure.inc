# The main program of every sample here. It calls `routine` with 1,000 pseudo-random pairs in a0 and a1, then
# prints a checksum of the results and the instructions that the calls took, or with -DCYCLES the cycles.

        .equ    CALLS, 1000

        .macro  count into
        .ifdef  CYCLES
        rdcycle \into
        .else
        rdinstret \into
        .endif
        .endm

        .macro  random into             # xorshift, on the state in s0
        slli    t0, s0, 13
        xor     s0, s0, t0
        srli    t0, s0, 17
        xor     s0, s0, t0
        slli    t0, s0, 5
        xor     s0, s0, t0
        mv      \into, s0
        .endm

        .macro  absorb result           # checksum = 31 × checksum + result
        slli    t0, s1, 5
        sub     s1, t0, s1
        add     s1, s1, \result
        .endm

        .macro  print label, value, service
        la      a0, \label
        li      a7, 4
        ecall
        mv      a0, \value
        li      a7, \service
        ecall
        li      a0, '\n'
        li      a7, 11
        ecall
        .endm

        .text
main:   li      s0, 1
        li      s1, 0                   # the checksum
        li      s2, 0                   # the count, from each jal to its ret
        li      s3, CALLS
1:      random  a0
        random  a1
        count   s4
        jal     routine
        count   t0
        sub     t0, t0, s4
        addi    t0, t0, -1              # the first count
        add     s2, s2, t0
        absorb  a0
        .ifdef  TWO_RESULTS
        absorb  a1
        .endif
        addi    s3, s3, -1
        bnez    s3, 1b

        print   checksum, s1, 34
        print   unit, s2, 36
        li      a7, 10
        ecall

        .section .rodata
checksum:       .string "checksum: "
        .ifdef  CYCLES
unit:           .string "cycles: "
        .else
unit:           .string "instructions: "
        .endif
