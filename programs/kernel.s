# A small kernel that runs two user programs, and survives the first one's fault.
#
#     zor run programs/kernel.s --privilege machine
#
# With mtvec set, faults and ecall trap to the kernel. Only the kernel holds a
# pointer to the console, and user mode cannot make one.

        .equ    USER_CALL, 8        # mcause after an ecall
        .equ    PUT, 1              # system calls, in a7
        .equ    EXIT, 2

        .section .rodata
programs: .word careless, polite, 0
killed: .string " <- killed, mcause "
ended:  .string " <- exited\n"
halted: .string "kernel: nothing left to run\n"

        .data
next:   .word   programs
console: .word  0

        .text
main:   li      t0, 1               # device 1, the UART
        li      t1, 2 * 2           # two bytes of it
        ciop    t0, t0, t1
        sw      t0, console, t1
        la      t0, trap
        csrw    mtvec, t0

launch: li      sp, 0               # data in sp starts a fresh stack
        lw      t0, next
        lw      t1, 0(t0)
        beqz    t1, halt
        addi    t0, t0, 4
        sw      t0, next, t2
        csrw    mepc, t1
        csrw    mstatus, zero       # return to user mode
        li      t0, 0               # leave no pointer of the kernel's behind
        li      t2, 0
        li      t5, 0
        li      t6, 0
        li      a0, 0
        mret

halt:   csrw    mtvec, zero         # hand ecall back to the host
        la      a0, halted
        call    puts
        li      a7, 10              # exit
        ecall

# t5 and t6 are the kernel's to use.
trap:   csrr    t5, mcause
        li      t6, USER_CALL
        bne     t5, t6, kill
        li      t6, PUT
        bne     a7, t6, exit
        lw      t6, console
        sb      a0, 0(t6)
        csrr    t6, mepc
        addi    t6, t6, 4
        csrw    mepc, t6
        li      t6, 0
        mret

exit:   la      a0, ended
        call    puts
        j       launch

kill:   la      a0, killed
        call    puts
        csrr    t0, mcause          # 26 is out-of-bounds
        li      t1, 10
        divu    t2, t0, t1
        addi    t2, t2, '0'
        sb      t2, 0(t6)
        remu    t2, t0, t1
        addi    t2, t2, '0'
        sb      t2, 0(t6)
        sb      t1, 0(t6)           # 10 is a newline too
        j       launch

# Writes the string a0, and leaves the console in t6.
puts:   lw      t6, console
        j       2f
1:      sb      t5, 0(t6)
        addi    a0, a0, 1
2:      lbu     t5, 0(a0)
        bnez    t5, 1b
        ret

# The user programs. The first one's text lacks its final zero.

        .section .rodata
oops:   .ascii  "careless: hello"
fine:   .string "polite: hello"

        .text
careless:
        la      s0, oops
        j       say
polite: la      s0, fine
say:    lbu     a0, 0(s0)
        beqz    a0, 1f
        li      a7, PUT
        ecall
        addi    s0, s0, 1
        j       say
1:      li      a7, EXIT
        ecall
