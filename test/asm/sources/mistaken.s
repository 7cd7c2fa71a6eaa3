# Two mistakes, for the manual.
main:   la  a0, mesage
        addi a1, a0, 4096
message: .string "hello"
