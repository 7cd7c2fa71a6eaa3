# A cache keeps everything, so the collector can reclaim nothing.
#
# Try it with --heap 64k --gc-log.

main:   li      s0, 0
1:      alci    t0, 2000            # in the end: heap-overflow
        sw      s0, 0(t0)           # the bug: each entry keeps the last alive
        mv      s0, t0
        j       1b
