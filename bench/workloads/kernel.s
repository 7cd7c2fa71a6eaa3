# An integer kernel: xorshift numbers, sorted into a histogram and mixed into a checksum.
# It runs unchanged on the object machine, the flat machine and QEMU.
        .equ    ROUNDS, 150000000
        .bss
        .balign 4096                    # QEMU is slow to store on a page that holds code
counts: .space  1024
digits: .space  9
        .text
        .globl  _start
_start: la      s0, counts
        li      s1, ROUNDS
        li      t0, 2463534242
        li      s2, 0
1:      slli    t1, t0, 13
        xor     t0, t0, t1
        srli    t1, t0, 17
        xor     t0, t0, t1
        slli    t1, t0, 5
        xor     t0, t0, t1
        andi    t1, t0, 1020
        add     t1, s0, t1
        lw      t2, 0(t1)
        addi    t2, t2, 1
        sw      t2, 0(t1)
        mul     t2, t2, t0
        add     s2, s2, t2
        addi    s1, s1, -1
        bnez    s1, 1b

        la      a1, digits              # print the checksum, a letter for each four bits
        li      a2, 0
        li      t2, 8
2:      andi    t0, s2, 15
        addi    t0, t0, 'a'
        add     t1, a1, a2
        sb      t0, 0(t1)
        srli    s2, s2, 4
        addi    a2, a2, 1
        bne     a2, t2, 2b
        li      a0, 1
        li      a7, 64
        ecall
        li      a0, 0
        li      a7, 93
        ecall
