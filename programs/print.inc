# Output macros for the samples. They use a0 and a7.

        .macro  print_int register
        mv      a0, \register
        li      a7, 1
        ecall
        .endm

        .macro  print_char character
        li      a0, \character
        li      a7, 11
        ecall
        .endm

        .macro  print_text text
        .pushsection .rodata
text\@: .string "\text"
        .popsection
        la      a0, text\@
        li      a7, 4
        ecall
        .endm
