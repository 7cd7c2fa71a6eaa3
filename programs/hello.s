# Hello, world: a static object and a host service.
#
# Every label in a data section starts an object with bounds of its own, and
# the host checks the pointer that it is given like any other load.

        .section .rodata
hello:  .string "Hello, objects!\n"

        .text
main:   la      a0, hello
        li      a7, 4               # print string
        ecall
        li      a0, 0
        ret                         # returning from main exits with a0
