# GHASH with Zvkg and with Zvkgs, beside the scalar form with Zbc.
#   zor run --isa +zvkgs programs/vector-drafts/ghash.s
#
# Each form must give the hashes of test cases 2 to 4 of the GCM specification (McGrew and Viega), and then hashes
# 4,096 bytes. The status is 1 if a test case fails.

        .include "measure.inc"

        .equ    BYTES, 4096

        .macro  arguments key, text, bytes
        la      a0, \key
        la      a1, \text
        li      a2, \bytes
        .endm

        .macro  check routine, key, text, bytes, expected
        arguments \key, \text, \bytes
        jal     \routine
        la      a0, \expected
        jal     compare
        .endm

        .macro  report name, routine
        print_text "\name"
        check   \routine, key2, case2, 64, hash2
        check   \routine, key3, case3, 128, hash3
        check   \routine, key3, case4, 128, hash4
        print_text "3 test cases pass; "
        arguments key3, message, BYTES
        measure \routine
        jal     print_hash
        print_count
        print_char '\n'
        .endm

        .text
main:   fill    message, BYTES
        la      s0, hash
        report  "Zbc:   ", with_zbc
        report  "Zvkg:  ", with_zvkg
        report  "Zvkgs: ", with_zvkgs
        exit    zero

# Each form hashes the a2 bytes at a1, a multiple of 64, under the key H at a0, and stores the hash at s0.
with_zvkg:
        vsetivli zero, 4, e32, m4, ta, ma
        vle32.v v4, (a0)
        vmv.v.i v8, 0
        add     a2, a1, a2
1:      vle32.v v16, (a1)
        vghsh.vv v8, v4, v16            # Y = (Y + X) H
        addi    a1, a1, 16
        bne     a1, a2, 1b
        vse32.v v8, (s0)
        ret

# Four hashes grow side by side, each from every fourth block, under H^4. With 32-bit registers there are two.
with_zvkgs:
        vsetivli t0, 16, e32, m8, ta, ma
        slli    t1, t0, 2               # the bytes of a round
        vsetivli zero, 4, e32, m4, ta, ma
        vle32.v v4, (a0)
1:      vgmul.vv v4, v4
        srli    t0, t0, 1
        andi    t2, t0, 4
        beqz    t2, 1b

        vsetivli zero, 16, e32, m8, ta, ma
        vmv.v.i v8, 0
        add     a2, a1, a2
        vle32.v v16, (a1)
        j       3f
2:      vghsh.vs v8, v4, v16
        vle32.v v16, (a1)
3:      add     a1, a1, t1
        bne     a1, a2, 2b

        vxor.vv v8, v8, v16             # the last round joins them, a block at a time
        la      a1, rest
        vse32.v v8, (a1)
        mv      a2, t1
        j       with_zvkg

        .macro  product low, high, a, b
        clmul   \low, \a, \b
        clmulh  \high, \a, \b
        .endm

        .macro  add_product low, high, a, b
        clmul   t6, \a, \b
        xor     \low, \low, t6
        clmulh  t6, \a, \b
        xor     \high, \high, t6
        .endm

        .macro  load into, offset, base # GCM puts x^0 in the top bit of a byte
        lw      \into, \offset(\base)
        brev8   \into, \into
        .endm

        .macro  absorb into, y, offset
        load    t6, \offset, a1
        xor     \into, \y, t6
        .endm

        .macro  store from, offset
        brev8   \from, \from
        sw      \from, \offset(s0)
        .endm

# H is in s2 to s5 and Y in t0 to t3. A product has eight words: t0 to t5, s6 and s7.
with_zbc:
        load    s2, 0, a0
        load    s3, 4, a0
        load    s4, 8, a0
        load    s5, 12, a0
        .irp    y, t0, t1, t2, t3
        li      \y, 0
        .endr
        li      a0, 0x87                # x^128 = x^7 + x^2 + x + 1
        add     a2, a1, a2
1:      absorb  a3, t0, 0
        absorb  a4, t1, 4
        absorb  a5, t2, 8
        absorb  a6, t3, 12
        product t0, t1, a3, s2
        product t2, t3, a4, s3
        product t4, t5, a5, s4
        product s6, s7, a6, s5
        add_product t1, t2, a3, s3
        add_product t1, t2, a4, s2
        add_product t2, t3, a3, s4
        add_product t2, t3, a5, s2
        add_product t3, t4, a3, s5
        add_product t3, t4, a4, s4
        add_product t3, t4, a5, s3
        add_product t3, t4, a6, s2
        add_product t4, t5, a4, s5
        add_product t4, t5, a6, s3
        add_product t5, s6, a5, s5
        add_product t5, s6, a6, s4
        add_product t3, t4, s7, a0      # reduce, from the top word down
        add_product t2, t3, s6, a0
        add_product t1, t2, t5, a0
        add_product t0, t1, t4, a0
        addi    a1, a1, 16
        bne     a1, a2, 1b
        store   t0, 0
        store   t1, 4
        store   t2, 8
        store   t3, 12
        ret

# Ends the program unless the hash is the one at a0.
compare:
        .irp    offset, 0, 4, 8, 12
        lw      t0, \offset(s0)
        lw      t1, \offset(a0)
        bne     t0, t1, wrong
        .endr
        ret
wrong:  print_text "wrong hash\n"
        li      t0, 1
        exit    t0

print_hash:
        li      t0, 0                   # counts digits
        la      t1, digits
1:      srli    t2, t0, 1
        add     t2, s0, t2
        lbu     t2, 0(t2)
        andi    t3, t0, 1
        bnez    t3, 2f
        srli    t2, t2, 4
2:      andi    t2, t2, 15
        add     t2, t1, t2
        lbu     a0, 0(t2)
        li      a7, 11
        ecall
        addi    t0, t0, 1
        li      t2, 32
        bne     t0, t2, 1b
        ret

        .bss
        .balign 4
message: .space BYTES
rest:   .space  64
hash:   .space  16

# A text is the additional data, the ciphertext and their lengths in bits. Zero blocks in front change no hash.
        .section .rodata
        .balign 4
key2:
        .byte   0x66, 0xe9, 0x4b, 0xd4, 0xef, 0x8a, 0x2c, 0x3b, 0x88, 0x4c, 0xfa, 0x59, 0xca, 0x34, 0x2b, 0x2e
case2:  .space  32
        .byte   0x03, 0x88, 0xda, 0xce, 0x60, 0xb6, 0xa3, 0x92, 0xf3, 0x28, 0xc2, 0xb9, 0x71, 0xb2, 0xfe, 0x78
        .byte   0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x80
hash2:
        .byte   0xf3, 0x8c, 0xbb, 0x1a, 0xd6, 0x92, 0x23, 0xdc, 0xc3, 0x45, 0x7a, 0xe5, 0xb6, 0xb0, 0xf8, 0x85

key3:
        .byte   0xb8, 0x3b, 0x53, 0x37, 0x08, 0xbf, 0x53, 0x5d, 0x0a, 0xa6, 0xe5, 0x29, 0x80, 0xd5, 0x3b, 0x78
case3:  .space  48
        .byte   0x42, 0x83, 0x1e, 0xc2, 0x21, 0x77, 0x74, 0x24, 0x4b, 0x72, 0x21, 0xb7, 0x84, 0xd0, 0xd4, 0x9c
        .byte   0xe3, 0xaa, 0x21, 0x2f, 0x2c, 0x02, 0xa4, 0xe0, 0x35, 0xc1, 0x7e, 0x23, 0x29, 0xac, 0xa1, 0x2e
        .byte   0x21, 0xd5, 0x14, 0xb2, 0x54, 0x66, 0x93, 0x1c, 0x7d, 0x8f, 0x6a, 0x5a, 0xac, 0x84, 0xaa, 0x05
        .byte   0x1b, 0xa3, 0x0b, 0x39, 0x6a, 0x0a, 0xac, 0x97, 0x3d, 0x58, 0xe0, 0x91, 0x47, 0x3f, 0x59, 0x85
        .byte   0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x02, 0x00
hash3:
        .byte   0x7f, 0x1b, 0x32, 0xb8, 0x1b, 0x82, 0x0d, 0x02, 0x61, 0x4f, 0x88, 0x95, 0xac, 0x1d, 0x4e, 0xac

case4:  .space  16
        .byte   0xfe, 0xed, 0xfa, 0xce, 0xde, 0xad, 0xbe, 0xef, 0xfe, 0xed, 0xfa, 0xce, 0xde, 0xad, 0xbe, 0xef
        .byte   0xab, 0xad, 0xda, 0xd2, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00
        .byte   0x42, 0x83, 0x1e, 0xc2, 0x21, 0x77, 0x74, 0x24, 0x4b, 0x72, 0x21, 0xb7, 0x84, 0xd0, 0xd4, 0x9c
        .byte   0xe3, 0xaa, 0x21, 0x2f, 0x2c, 0x02, 0xa4, 0xe0, 0x35, 0xc1, 0x7e, 0x23, 0x29, 0xac, 0xa1, 0x2e
        .byte   0x21, 0xd5, 0x14, 0xb2, 0x54, 0x66, 0x93, 0x1c, 0x7d, 0x8f, 0x6a, 0x5a, 0xac, 0x84, 0xaa, 0x05
        .byte   0x1b, 0xa3, 0x0b, 0x39, 0x6a, 0x0a, 0xac, 0x97, 0x3d, 0x58, 0xe0, 0x91, 0x00, 0x00, 0x00, 0x00
        .byte   0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0xa0, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0xe0
hash4:
        .byte   0x69, 0x8e, 0x57, 0xf7, 0x0e, 0x6e, 0xcc, 0x7f, 0xd9, 0x46, 0x3b, 0x72, 0x60, 0xa9, 0xae, 0x5f

digits: .ascii  "0123456789abcdef"
