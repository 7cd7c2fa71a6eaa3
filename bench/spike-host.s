# Lets a flat program that makes Linux calls run on Spike, which has no kernel: this starts it, and answers
# write, exit and brk. The benchmark defines ENTRY, HEAP and STACK.
        .text
        .globl  _start, tohost, fromhost
_start: la      t0, trap
        csrw    mtvec, t0
        li      t0, 0x2000              # floating point on
        csrs    mstatus, t0
        li      sp, STACK
        li      t0, ENTRY
        jr      t0

        .balign 4
trap:   csrw    mscratch, t0
        csrr    t0, mcause
        addi    t0, t0, -11
        bnez    t0, crash
        li      t0, 214
        beq     a7, t0, brk
        la      t0, request             # Spike's own host takes the call as a block of 64-bit words
        sw      a7, 0(t0)
        sw      a0, 8(t0)
        sw      a1, 16(t0)
        sw      a2, 24(t0)
        sw      t0, tohost, a0
1:      lw      a0, fromhost
        beqz    a0, 1b
        sw      zero, fromhost, a0
        lw      a0, 0(t0)
        sw      zero, 4(t0)
resume: csrr    t0, mepc
        addi    t0, t0, 4
        csrw    mepc, t0
        csrr    t0, mscratch
        mret

brk:    bnez    a0, resume
        li      a0, HEAP
        j       resume

crash:  li      t0, 2 * 139 + 1
        sw      t0, tohost, a0
2:      j       2b

        .data
        .balign 64
tohost: .dword  0
        .balign 64
fromhost:
        .dword  0
request:
        .space  64
