# GNU syntax as people write it. Its bytes are compared with those from GNU as; it is never run.
        .equ    SIZE, 4 * (3 + 2)
        .set    MASK, ~0 << 4 & 0xff
        LIMIT = SIZE / 3 + SIZE % 3 | 0b1000

        .macro  save first:req, second=s1, rest:vararg
        sw      \first, 0(sp); sw \second, 4(sp)
        .ifnb   \rest
        save    \rest
        .endif
        .endm

        .macro  countdown register, from
        li      \register, \from
again\@: addi   \register, \register, -1
        bnez    \register, again\@
        .if     \from > 100
        .exitm
        .endif
        nop
        .endm

        .macro  access kind, size
        \kind\()\size a0, SIZE(a1)
        .endm

        .text
        .globl  _start
_start: save    ra
        save    second=a0, first=a1
        save    s0, s2, s3, s4, s5
        countdown t0, 5
        countdown t1 SIZE * 50
        access  l, hu
        access  s, b
        .irp    value, 0, 1, -1, 31, 32, 2047, 2048, -2048, -2049, 0x1000, 0x1f000, 0x7ffff800, 0x80000000, 0xfffff800
        li      a0, \value
        li      sp, \value
        la      t3, \value
        .endr
        .irpc   n, 0123
        mv      s\n, a\n
        .endr
        .set    i, 0
        .rept   3
        addi    a0, a1, i * i
        .set    i, i + 1
        .endr
        addi    a0, a0, 'a' - '\n' + '#'        /* two
        lines */
        andi    a0, a0, MASK
        addi    a0, a0, 0xfffff800
        lw      a0, (a1)
        lw      a0, (SIZE)(a1)
        lw      a0, -LIMIT + 1 ( a1 )
        lui     a0, %hi(table + 0x800)
        lw      a0, %lo(table + 0x800)(a0)
        sw      a0, %lo(root)(a1)
        lui     a0, %hi(0x12345fff)
        addi    a0, a0, %lo(0x12345fff)
1:      auipc   a0, %pcrel_hi(text)
        lbu     a1, %pcrel_lo(1b)(a0)
        sb      a1, %pcrel_lo(1b)(a0)
        la      a0, table + 4
        lla     a0, root
        .irp    load, lb, lbu, lh, lhu, lw
        \load   a0, root
        .endr
        .irp    store, sb, sh, sw
        \store  a0, table + 8, t0
        .endr
        .irp    unary, mv, move, not, neg, seqz, snez, sltz, sgtz, zext.b, zext.h, sext.b, sext.h
        \unary  a0, a1
        \unary  s0, s0
        .endr
        .irp    twin, add, and, or, xor, sll, srl, sra, slt, sltu
        \twin   a0, a0, 3
        .endr
        sgt     a0, a1, a2
        sgtu    a0, a1, a2
        .irp    branch, beqz, bnez, blez, bgez, bltz, bgtz
        \branch a0, 1b
        \branch t0, 2f
        \branch s1, distant
        .endr
        .irp    branch, beq, bgt, ble, bgtu, bleu
        \branch a0, a1, 1f
        \branch a0, zero, . + 8
        .endr
1:      j       1b
2:      jal     2b
        j       distant
        jal     distant
        jal     ra, 2b
        jal     t0, 2b
        jr      t0
        jr      t0, 4
        jr      4(t0)
        jalr    t0
        jalr    t0, 8
        jalr    8(t0)
        jalr    ra, t0
        jalr    t1, t0, 8
        ret
        call    distant
        call    distant@plt
        call    t0, distant
        tail    distant
        jump    distant, t2
        csrr    a0, mcause
        .irp    update, csrw, csrs, csrc
        \update mtvec, a0
        \update 0x340, 5
        \update\()i mscratch, 31
        .endr
        csrrw   a0, mepc, 3
        rdcycle a0; rdcycleh a0; rdtime a0; rdtimeh a0; rdinstret a0; rdinstreth a0
        fence; fence rw, w; fence.i; scall; sbreak; ebreak; unimp
        amoadd.w.aqrl a0, a1, (a2)
        lr.w    a0, 0(a1)
        .insn   r 0x33, 0, 1, a0, a1, a2
        .insn   r CUSTOM_0, 4, 0, s0, t1, t2
        .insn   r4 0x43, 1, 2, a0, a1, a2, a3
        .insn   i OP_IMM, 0, a0, a1, -13
        .insn   i 0x03, 2, a0, 4(a1)
        .insn   s STORE, 2, a0, -4(a1)
        .insn   u 0x37, a0, 0xfff
        .insn   j 0x6f, t0, 2b
        .insn   0x00000013
        .insn   4, 0x00100073
        .option push
        .option arch, +c
        .insn   cr C2, 8, a0, a1
        .insn   ci 1, 0, a0, -4
        .insn   ciw 0, 0, a1, 9
        .insn   css 2, 6, a0, 5
        .insn   cl 0, 2, a0, 5(a1)
        .insn   ca 1, 0x23, 3, a0, a1
        c.beqz  a0, 3f
3:      c.j     3b
        c.li    a0, LIMIT
        .balign 16
        .option pop
        .skip   5000
distant: .if    SIZE == 20 && !(MASK < 0)
        li      a0, 1
        .elseif 1
        li      a0, 2
        .else
        li      a0, 3
        .endif
        .ifdef  missing
        garbage that is never read
        .if     1
        .endif
        .else
        nop
        .endif

        .section .rodata
text:   .ascii  "a\tb\\\"\101\x42\0", "é#;"
        .asciz  "one", "two"
        .string ""
        length = . - text
        .byte   length, -128, 255, 'z', 1 < 2, 7 >> 1, -7 / 2, -7 % 2, 1 + 2 << 3, 1 | 2 + 3, 017
        .irp    value, 0, -1, 63, 64, 127, 128, -123456, 624485
        .sleb128 \value
        .uleb128 \value & 0xffffff
        .endr
        .balign 8, 0xee
        .8byte  0x0123456789abcdef, -2, 1 << 40, ~0 >> 4
        .double 1.5, -1e100
        .float  0.1, 3
        .fill   3, 2, 0x1234
        .2byte  later

        .data
table:  .word   1, table, root + 4, distant, root - table, . - table
        .pushsection .rodata
        .byte   9
        .popsection
        .space  3, 7
        .p2align 3
root:   .half   1, -1
        .byte   1
        .4byte  0xdeadbeef
        .org    64, 1
        .zero   later
        .byte   2
        .equ    later, 6
