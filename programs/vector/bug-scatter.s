# A scatter with one index too large.
#   zor run --isa +zve32x programs/vector/bug-scatter.s
#
# Elements 0 and 1 are inside the table, but the fault comes before any of
# them is stored.

        .data
table:  .zero   16
places: .byte   0, 12, 16, 4

        .text
main:   vsetivli zero, 4, e32, m1, ta, ma
        la      a0, places
        vle8.v  v4, (a0)
        vid.v   v8
        la      a0, table
        vsuxei8.v v8, (a0), v4
        li      a0, 0
        ret
