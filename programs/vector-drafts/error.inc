# The error of a fixed-point result against double precision, for fir.s and fft.s.

        .include "measure.inc"

        .macro  load_complex real, imaginary, base
        lh      t0, 0(\base)
        fcvt.d.w \real, t0
        lh      t0, 2(\base)
        fcvt.d.w \imaginary, t0
        .endm

# (real, imaginary) += (a, b) × (c, d)
        .macro  add_product real, imaginary, a, b, c, d
        fmadd.d \real, \a, \c, \real
        fnmsub.d \real, \b, \d, \real
        fmadd.d \imaginary, \a, \d, \imaginary
        fmadd.d \imaginary, \b, \c, \imaginary
        .endm

# Appends (fa0, fa1) / divisor to the doubles at a2.
        .macro  store_exact divisor
        fdiv.d  fa0, fa0, \divisor
        fdiv.d  fa1, fa1, \divisor
        fsd     fa0, 0(a2)
        fsd     fa1, 8(a2)
        addi    a2, a2, 16
        .endm

# Runs a routine that fills `output`, and compares that with the doubles in `exact`.
        .macro  report name, routine
        fill    output, 4 * POINTS
        measure \routine
        print_text "\name"
        jal     print_error
        print_count
        print_char '\n'
        .endm

        .bss
        .balign 8
exact:  .space  16 * POINTS
output: .space  4 * POINTS

        .text
# Prints the largest error of any real or imaginary part, in units of the last place.
print_error:
        la      t0, output
        la      t1, exact
        li      t2, 2 * POINTS
        fcvt.d.w fa0, zero
1:      lh      t3, 0(t0)
        fcvt.d.w ft0, t3
        fld     ft1, 0(t1)
        fsub.d  ft0, ft0, ft1
        fabs.d  ft0, ft0
        fmax.d  fa0, fa0, ft0
        addi    t0, t0, 2
        addi    t1, t1, 8
        addi    t2, t2, -1
        bnez    t2, 1b

        li      t1, 100
        fcvt.d.w ft0, t1
        fmul.d  fa0, fa0, ft0
        fcvt.w.d t0, fa0, rup
        print_text "error at most "
        div     t2, t0, t1
        print_int t2
        print_char '.'
        rem     t0, t0, t1
        li      t1, 10
        div     t2, t0, t1
        print_int t2
        rem     t2, t0, t1
        print_int t2
        ret
