# An FFT of 256 points with Zvw and without, and its error against floating point.
#   zor run --isa +zvw programs/vector-drafts/fft.s
#
# A sample is two Q15 halfwords, the real part first. This is Stockham's radix-2 form, which needs no bit reversal.
# Each of the 8 stages halves its results, so nothing overflows, and the output is the transform divided by 256.
#
# In the stage with stride s, butterfly i takes a = from[i] and b = from[i + 128]. With j = i rounded down to a
# multiple of s, it sets to[i + j] = (a + b) / 2 and to[i + j + s] = (a - b) / 2 × exp(-2πi j / 256).

        .equ    POINTS, 256
        .equ    HALF, POINTS / 2
        .equ    TO_EVEN, 1 << 1         # vxrm, in vcsr

        .include "error.inc"

        .bss
        .balign 4
input:  .space  4 * POINTS
spare:  .space  4 * POINTS
twiddles: .space 4 * HALF

        .section .rodata
        .balign 8
turn:   .double 0.99969881869620422, -0.024541228522912288      # exp(-2πi / 256)

        .text
main:   fill    input, 4 * POINTS, 1
        jal     in_doubles
        report  "Zvw:    ", with_zvw

        li      t0, HALF                # without Zvw the twiddles are a table, which is not counted
        vsetvli zero, t0, e32, m4, ta, ma
        li      t0, -(65536 / POINTS) << 16
        vpharot.s v4, t0
        la      t0, twiddles
        vse32.v v4, (t0)
        report  "Zve32x: ", with_zve32x
        exit    zero

        .macro  begin
        la      a0, input               # from
        la      a1, spare               # to
        la      a2, output              # to, in the next stage
        li      a3, -4                  # -s, in bytes
        li      a4, -4 * POINTS
        li      a5, HALF
        .endm

        .macro  repeat label
        mv      a0, a1
        mv      a1, a2
        mv      a2, a0
        slli    a3, a3, 1
        bne     a3, a4, \label
        .endm

with_zvw:
        begin
        li      t0, 15 << 3 | TO_EVEN   # mulsft = 15
        csrw    vcsr, t0
        li      a6, POINTS
        li      a7, -65536 / POINTS / 4 # the phase for each byte of j
        vsetvli zero, a5, e32, m4, ta, ma
        vid.v   v4
        vsll.vi v4, v4, 2               # i, in bytes
1:      vsetvli zero, a6, e16, m4, ta, ma
        vle16.v v8, (a0)
        addi    a0, a0, 4 * HALF
        vle16.v v12, (a0)
        vaadd.vv v16, v8, v12
        vasub.vv v20, v8, v12
        vsetvli zero, a5, e32, m4, ta, ma
        vand.vx v24, v4, a3             # j
        vmul.vx v28, v24, a7
        vpharot.v v28, v28
        vdscmul.vv v20, v20, v28
        vadd.vv v24, v24, v4
        vsuxei32.v v16, (a1), v24
        sub     t0, a1, a3
        vsuxei32.v v20, (t0), v24
        repeat  1b
        ret

# Real parts are in v4, v8, v12 and so on, and imaginary parts two registers higher.
with_zve32x:
        begin
        csrwi   vcsr, TO_EVEN
        la      a6, twiddles
        vsetvli zero, a5, e16, m2, ta, ma
        vid.v   v0
        vsll.vi v0, v0, 2               # i, in bytes
1:      vlseg2e16.v v4, (a0)
        addi    a0, a0, 4 * HALF
        vlseg2e16.v v8, (a0)
        vaadd.vv v12, v4, v8
        vaadd.vv v14, v6, v10
        vasub.vv v4, v4, v8
        vasub.vv v6, v6, v10
        vand.vx v2, v0, a3              # j
        vluxseg2ei16.v v8, (a6), v2
        vwmul.vv v16, v4, v8
        vwmul.vv v20, v4, v10
        vwmacc.vv v20, v6, v8
        vneg.v  v6, v6
        vwmacc.vv v16, v6, v10
        vnclip.wi v4, v16, 15
        vnclip.wi v6, v20, 15
        vadd.vv v2, v2, v0
        vsuxseg2ei16.v v12, (a1), v2
        sub     t0, a1, a3
        vsuxseg2ei16.v v4, (t0), v2
        repeat  1b
        ret

# The transform by its definition: output k is the polynomial with the input's coefficients, at turn^k.
in_doubles:
        la      t0, turn
        fld     fs0, 0(t0)
        fld     fs1, 8(t0)
        li      a3, POINTS
        fcvt.d.w fs4, a3
        li      t0, 1
        fcvt.d.w fs2, t0                # turn^k
        fcvt.d.w fs3, zero
        la      a0, input
        la      a2, exact
1:      fcvt.d.w fa0, zero
        fcvt.d.w fa1, zero
        addi    t1, a0, 4 * POINTS
2:      addi    t1, t1, -4              # Horner's rule
        load_complex ft0, ft1, t1
        add_product ft0, ft1, fa0, fa1, fs2, fs3
        fmv.d   fa0, ft0
        fmv.d   fa1, ft1
        bne     t1, a0, 2b
        store_exact fs4
        fcvt.d.w ft0, zero
        fcvt.d.w ft1, zero
        add_product ft0, ft1, fs2, fs3, fs0, fs1
        fmv.d   fs2, ft0
        fmv.d   fs3, ft1
        addi    a3, a3, -1
        bnez    a3, 1b
        ret
