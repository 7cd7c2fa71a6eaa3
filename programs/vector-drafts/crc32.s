# CRC-32 by folding with Zvbc32e, beside the scalar form with Zbc.
#   zor run --isa +zvbc32e programs/vector-drafts/crc32.s
#
# This is zlib's CRC, in which bit 0 of a word is the coefficient of x^31.

        .include "measure.inc"

        .equ    BYTES, 4096             # a multiple of 128, and at least 256
        .equ    POLYNOMIAL, 0xedb88320  # P, without its x^32
        .equ    QUOTIENT, 0xf7011641    # the top 32 coefficients of x^64 / P

        .macro  times_x32 into, from    # modulo P, by Barrett's method
        clmul   \into, \from, s2
        clmulr  \into, \into, s3
        .endm

        .macro  report name, routine
        la      a1, message
        li      a2, BYTES
        li      a0, -1
        measure \routine
        not     s1, a0
        print_text "\name"
        mv      a0, s1
        li      a7, 34                  # print in hexadecimal
        ecall
        print_count
        print_char '\n'
        .endm

        .bss
        .balign 4
message: .space BYTES
rest:   .space  128

        .text
main:   fill    message, BYTES
        li      s2, QUOTIENT
        li      s3, POLYNOMIAL
        report  "Zbc:     ", by_words
        mv      s0, s1
        report  "Zvbc32e: ", by_folding
        sub     s0, s0, s1
        snez    s0, s0
        exit    s0

# Both routines take the CRC so far in a0, and add to it the a2 bytes at a1.
by_words:
        add     a2, a1, a2
1:      lw      t0, 0(a1)
        xor     a0, a0, t0
        times_x32 a0, a0
        addi    a1, a1, 4
        bne     a1, a2, 1b
        ret

# Each lane holds two words of a block of D bits. Multiplied by x^D, they can be added to the next block, and the
# CRC stays the same. In this bit order a product gains a factor x, so the constants are one power short.
by_folding:
        vsetivli t0, 16, e32, m4, ta, ma
        add     a2, a1, a2
        slli    t1, t0, 3               # the bytes of a block
        li      t2, 1                   # x^31
1:      times_x32 t3, t2                # at the end, x^(D - 1)
        times_x32 t2, t3                # and x^(D + 31)
        addi    t0, t0, -1
        bnez    t0, 1b

        vlseg2e32.v v8, (a1)            # first words in v8, second words in v12
        vmv.v.i v16, 0
        vsetivli zero, 16, e32, m4, tu, ma
        vmv.s.x v16, a0
        vxor.vv v8, v8, v16
        add     a1, a1, t1
2:      vclmul.vx  v16, v8, t2
        vclmulh.vx v20, v8, t2
        vclmul.vx  v24, v12, t3
        vclmulh.vx v28, v12, t3
        vlseg2e32.v v8, (a1)
        vxor.vv v8, v8, v16
        vxor.vv v8, v8, v24
        vxor.vv v12, v12, v20
        vxor.vv v12, v12, v28
        add     a1, a1, t1
        bne     a1, a2, 2b

        la      a1, rest                # one block is left
        vsseg2e32.v v8, (a1)
        mv      a2, t1
        li      a0, 0
        j       by_words
