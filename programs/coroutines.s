# Two coroutines, each with a stack of its own.
#
#     zor run programs/coroutines.s --privilege machine
#
# `alcb` makes a stack, and gives the bumper that stands for it. Storing x2 in a
# bumper parks the running stack, and loading x2 from one resumes that stack.
# The collectors see every stack, running or parked.

        .include "print.inc"

# Parks this coroutine in one bumper and goes on with the other, where that
# left off. s11 holds the place.
        .macro  switch from, to
        sp      frame, 0(\from)
        lp      frame, 0(\to)
        jalr    s11, s11
        .endm

main:   push    0, 4
        alcb    s0                  # for the consumer, which is this routine
        alcb    s1                  # for the producer
        la      s11, producer
take:   switch  s0, s1
        beqz    a1, done
        lw      t0, 0(a1)           # a pointer into the other stack
        lw      t1, 0(frame)
        add     t1, t1, t0
        sw      t1, 0(frame)
        print_text "got "
        print_int t0
        print_text ", total "
        print_int t1
        print_text "\n"
        j       take
done:   pop
        li      a0, 0
        ret

# Yields pointers to the Fibonacci numbers below 10, and then null.
producer:
        push    0, 8
        li      t0, 1
        sw      t0, 0(frame)
        sw      t0, 4(frame)
give:   mv      a1, frame
        switch  s1, s0
        lw      t0, 0(frame)
        lw      t1, 4(frame)
        add     t0, t0, t1
        sw      t1, 0(frame)
        sw      t0, 4(frame)
        li      t2, 10
        blt     t1, t2, give
        li      a1, 0
        switch  s1, s0
