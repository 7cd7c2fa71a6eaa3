# One of each hazard. Try: zor run programs/hazards.s --timing vio --pipeline 17..24
main:   alci    s0, 8
        alci    s1, 8
        sw      s1, 0(s0)           # a pointer
        li      t0, 0x40000000
        sw      t0, 0(s1)           # too big for a tagged word, so it is boxed
        addi    sp, sp, -16
        mv      s2, sp
        li      s3, 3
again:  lw      t0, 0(s0)
        lw      t1, 0(t0)           # waits for the pointer, and then for its header
        srli    t1, t1, 28          # waits for the word, and then for its box
        sb      t1, 5(s0)           # an odd byte: load, merge and store
        sw      t1, 0(s2)           # through a copy of sp: the key is checked first
        addi    s3, s3, -1
        add     s4, s4, t1
        bnez    s3, again           # what was fetched behind it is flushed
        addi    sp, sp, 16
        li      a0, 0
        ret
