# A complex FIR filter of 16 taps with Zvw and without, and its error against floating point.
#   zor run --isa +zvw programs/vector-drafts/fir.s
#
# output[n] is the sum of taps[k] × input[n + 15 - k]. A sample is two Q15 halfwords, the real part first.

        .equ    POINTS, 256             # a multiple of 256
        .equ    TAPS, 16

        .include "error.inc"

        .bss
        .balign 4
input:  .space  4 * (POINTS + TAPS - 1)
taps:   .space  4 * TAPS

        .text
main:   fill    input, 4 * (POINTS + TAPS - 1)
        fill    taps, 4 * TAPS, 5, 2    # so small that no sum can overflow
        jal     in_doubles
        report  "Zvw:                 ", with_zvw
        report  "Zve32x:              ", with_zve32x
        report  "Zve32x, groups of 8: ", with_groups
        exit    zero

        .macro  begin
        la      a0, input + 4 * (TAPS - 1)
        la      a1, taps
        la      a2, output
        li      a3, POINTS
        .endm

        .macro  repeat label            # after t0 outputs
        sh2add  a0, t0, a0
        sh2add  a2, t0, a2
        sub     a3, a3, t0
        bnez    a3, \label
        .endm

# One output grows in each of the 32 accumulators. The taps stay in element 0 of v16 to v31.
with_zvw:
        begin
        li      t0, 15 << 8             # accsft = 15; round to nearest
        csrw    vcsr, t0
        vsetivli zero, 1, e32, m1, ta, ma
        .irp    k, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
        vle32.v v\k, (a1)
        addi    a1, a1, 4
        .endr
        vsetvli t0, a3, e32, m1, ta, ma
        vdsmacini.i 0                   # products keep all their bits
1:      .irp    k, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30
        addi    t1, a0, -4 * (\k - 16)
        vle32.v v1, (t1)
        vdscmac.vs v1, v\k
        .endr
        addi    t1, a0, -4 * 15
        vle32.v v1, (t1)
        vdscmaco.vs v2, v1, v31         # the last product; then shift, write and clear
        vse32.v v2, (a2)
        repeat  1b
        ret

# The parts of the samples are in v0 and `other`, and the 32-bit sums in v8 and v16.
        .macro  without_zvw lmul, other
        begin
        csrwi   vxrm, 0
        vsetvli t0, a3, e16, \lmul, ta, ma
1:      .irp    k, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
        addi    t1, a0, -4 * \k
        vlseg2e16.v v0, (t1)
        lh      t2, 4 * \k(a1)
        lh      t3, 4 * \k + 2(a1)
        .if     \k == 0
        vwmul.vx v8, v0, t2
        vwmul.vx v16, v0, t3
        .else
        vwmacc.vx v8, t2, v0
        vwmacc.vx v16, t3, v0
        .endif
        neg     t3, t3
        vwmacc.vx v8, t3, \other
        vwmacc.vx v16, t2, \other
        .endr
        vnclip.wi v0, v8, 15
        vnclip.wi \other, v16, 15
        vsseg2e16.v v0, (a2)
        repeat  1b
        ret
        .endm

with_zve32x:                            # 32 outputs at a time, as above
        without_zvw mf2, v1
with_groups:                            # 256 at a time, for which Zvw has too few accumulators
        without_zvw m4, v4

in_doubles:
        begin
        la      a2, exact
        li      t0, 1 << 15
        fcvt.d.w fs0, t0
1:      fcvt.d.w fa0, zero
        fcvt.d.w fa1, zero
        li      t1, 0
2:      sub     t2, a0, t1
        load_complex ft0, ft1, t2
        add     t2, a1, t1
        load_complex ft2, ft3, t2
        add_product fa0, fa1, ft0, ft1, ft2, ft3
        addi    t1, t1, 4
        li      t2, 4 * TAPS
        bne     t1, t2, 2b
        store_exact fs0
        addi    a0, a0, 4
        addi    a3, a3, -1
        bnez    a3, 1b
        ret
