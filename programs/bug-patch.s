# A program tries to patch a check out of its own code.

main:   la      t0, guard
        li      t1, 0x00000013      # nop
        sw      t1, 0(t0)           # code-access
        fence.i
        li      a0, 0
guard:  li      a0, 1
        ret
