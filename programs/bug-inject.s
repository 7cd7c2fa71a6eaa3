# Instructions are written into a buffer, and then called.
#
# Only a code pointer can be a jump's target. With --flat, this exits with 42.

        .data
buffer: .space  8

        .text
main:   la      s0, buffer
        li      t0, 0x02a00513      # li a0, 42
        sw      t0, 0(s0)
        li      t0, 0x00008067      # ret
        sw      t0, 4(s0)
        fence.i
        jalr    s0                  # bad-jump-target
        li      a7, 93              # exit
        ecall
