# Syntax that few sources use. The tests compare its bytes with those from GNU as.
        .text
        .set    "a # constant", 3
        .globl  "odd name"
        .type   "odd name", @function
"odd name":
        j       "1f"
1:      la      a0, "x-y" + 4
"1f":   call    "a0"
"a0":   li      a0, "a # constant"
        .size   "odd name", . - "odd name"
        .symver present, present@VERSION_1

        .weakref absent_alias, absent
        .weakref alias, present
        la      a0, absent_alias
        call    alias
present:
        addi    a0, a0, (%lo(present))
        lw      a0, (%lo(present + 4))(a0)

        .reloc  ., R_RISCV_NONE, present
        .reloc  ., R_RISCV_JAL, present
        .4byte  0x6f
        .reloc  ., R_RISCV_BRANCH, present
        .4byte  0x63
        .reloc  ., R_RISCV_CALL_PLT, present
        auipc   ra, 0
        jalr    ra, 0(ra)
        .reloc  ., R_RISCV_HI20, "x-y"
        .reloc  . + 4, R_RISCV_LO12_I, "x-y"
        .reloc  . + 8, R_RISCV_LO12_S, "x-y"
        lui     a0, 0
        lw      a1, 0(a0)
        sw      a1, 0(a0)
upper:  auipc   a0, 0
        lw      a1, 0(a0)
        sw      a1, 0(a0)
        .reloc  upper, R_RISCV_PCREL_HI20, "x-y"
        .reloc  upper + 4, R_RISCV_PCREL_LO12_I, upper
        .reloc  upper + 8, R_RISCV_PCREL_LO12_S, upper
        .reloc  ., R_RISCV_RVC_JUMP, present
        .2byte  0xa001
        .reloc  ., R_RISCV_RVC_BRANCH, present
        .2byte  0xc001

slot:   beqz    a0, slot
        .fill   (16 - (. - slot)) / 4, 4, 0x13

        .altmacro
        .macro  save n
        sw      x\n, \n * 4(sp)
        .endm
        .set    n, 5
        .rep    3
        save    %n
        .set    n, n + 1
        .endr

        .macro  count_down register, from=3
        LOCAL   again, done
        li      register, from
again:  beqz    register, done
        addi    register, register, -1
        j       again
done:
        .endm
        count_down t0
        count_down t1, %(2 + 3) * 4
        count_down <t2>, %1+1

        .irp    value, %1 + 1, <3>
        li      a0, value
        .endr

        .data
        .macro  entry number, text, quoted
entry&number&_start:
        .ascii  "text", "&number&th", quoted
        .byte   number&number
        .endm
        entry   4, <a,b!>c<d>>, "e f"
        .byte   . - entry4_start
        .noaltmacro

        .macro  plain number, a.b
        .ascii  "number \number\().\a.b"
        .endm
        plain   1, 2
        .irep   value, 1, 2
        .byte   \value
        .endr

        .balign 4
"x-y":  .octa   1, -1, 0x0102030405060708090a0b0c0d0e0f10, -0x10000000000000000, 0xffffffffffffffff, 2 * 3
        .reloc  ., R_RISCV_32, "x-y" + 4
        .4byte  0
        .dc.a   "x-y", absent_alias
        .float  0e2.5, 0f-1.5, 10e2
        .string16 "ab"
        .string32 "c"
        .byte   5 ! 3
        .fill   later, 8, -2
        .set    later, 2
