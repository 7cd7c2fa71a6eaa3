# The length of a string, sixteen bytes at a time.
#   zor run --isa +zve32x programs/vector/strlen.s
#
# A fault-only-first load may ask for more than the object holds. It stops at
# the object's end, and vl says how many bytes it got.

        .section .rodata
text:   .string "A vector stops where its object does."

        .text
main:   la      a1, text
        li      a0, 0
next:   vsetvli t0, zero, e8, m1, ta, ma
        vle8ff.v v8, (a1)
        csrr    t0, vl
        vmseq.vi v0, v8, 0
        vfirst.m t1, v0             # the first zero, or -1
        bgez    t1, found
        add     a1, a1, t0
        add     a0, a0, t0
        j       next

found:  add     a0, a0, t1
        li      a7, 1               # print integer
        ecall
        li      a0, '\n'
        li      a7, 11              # print character
        ecall
        li      a0, 0
        ret
