/* The routines that GCC calls for floating-point arithmetic, on F and D. The compiler itself gets neither extension
 * for the object machine: it would keep integers and unions in floating-point registers, where no pointer survives. */
#include "../host.h"

#ifdef __zor_flen

#define ROUTINE(name, code) STUB void name(void) { __asm__(code "\n ret"); }

/* Each takes its operands in ft0 and ft1. Any NaN gives a result that fails the comparison's test. */
#define ARITHMETIC(mode, s, TAKE_ONE, TAKE_TWO, GIVE) \
    ROUTINE(__add##mode##3, TAKE_TWO "fadd." s " ft0, ft0, ft1\n" GIVE) \
    ROUTINE(__sub##mode##3, TAKE_TWO "fsub." s " ft0, ft0, ft1\n" GIVE) \
    ROUTINE(__mul##mode##3, TAKE_TWO "fmul." s " ft0, ft0, ft1\n" GIVE) \
    ROUTINE(__div##mode##3, TAKE_TWO "fdiv." s " ft0, ft0, ft1\n" GIVE) \
    ROUTINE(__zor_sqrt##mode, TAKE_ONE "fsqrt." s " ft0, ft0\n" GIVE) \
    ROUTINE(__eq##mode##2, TAKE_TWO "feq." s " a0, ft0, ft1\n xori a0, a0, 1") \
    ROUTINE(__ne##mode##2, TAKE_TWO "feq." s " a0, ft0, ft1\n xori a0, a0, 1") \
    ROUTINE(__lt##mode##2, TAKE_TWO "flt." s " a0, ft0, ft1\n neg a0, a0") \
    ROUTINE(__le##mode##2, TAKE_TWO "fle." s " a0, ft0, ft1\n xori a0, a0, 1") \
    ROUTINE(__gt##mode##2, TAKE_TWO "fgt." s " a0, ft0, ft1") \
    ROUTINE(__ge##mode##2, TAKE_TWO "fge." s " a0, ft0, ft1\n addi a0, a0, -1") \
    ROUTINE(__fix##mode##si, TAKE_ONE "fcvt.w." s " a0, ft0, rtz") \
    ROUTINE(__fixuns##mode##si, TAKE_ONE "fcvt.wu." s " a0, ft0, rtz")

#define TAKE_SINGLE "fmv.w.x ft0, a0\n"
#define GIVE_SINGLE "fmv.x.w a0, ft0\n"

ARITHMETIC(sf, "s", TAKE_SINGLE, TAKE_SINGLE "fmv.w.x ft1, a1\n", GIVE_SINGLE)
ROUTINE(__floatsisf, "fcvt.s.w ft0, a0\n" GIVE_SINGLE)
ROUTINE(__floatunsisf, "fcvt.s.wu ft0, a0\n" GIVE_SINGLE)

extern float __math_invalidf(float), root_of_single(float) __asm__("__zor_sqrtsf");
LIBRARY float sqrtf(float x) { return x < 0 ? __math_invalidf(x) : root_of_single(x); }

#if __zor_flen == 64

/* A double passes between the two kinds of register through 16 bytes, at t0. On the object machine they are a
 * data-only object, made on first use, because a frame's words would need boxes. */
#ifdef ZOR_FLAT
__attribute__((used)) static double passage[2];
#define OPEN "la t0, passage\n"
#else
__attribute__((used)) static void *passage;
#define ALCI_D_16 ".insn i CUSTOM_1, 3, t0, zero, 16"
#define OPEN "lui t1, %hi(passage)\n lw t0, %lo(passage)(t1)\n bnez t0, 1f\n" ALCI_D_16 "\n sw t0, %lo(passage)(t1)\n 1:"
#endif

#define TAKE_DOUBLE OPEN "sw a0, 0(t0)\n sw a1, 4(t0)\n fld ft0, 0(t0)\n"
#define GIVE_DOUBLE "fsd ft0, 0(t0)\n lw a0, 0(t0)\n lw a1, 4(t0)\n"

ARITHMETIC(df, "d", TAKE_DOUBLE, TAKE_DOUBLE "sw a2, 8(t0)\n sw a3, 12(t0)\n fld ft1, 8(t0)\n", GIVE_DOUBLE)
ROUTINE(__floatsidf, OPEN "fcvt.d.w ft0, a0\n" GIVE_DOUBLE)
ROUTINE(__floatunsidf, OPEN "fcvt.d.wu ft0, a0\n" GIVE_DOUBLE)
/* Both halves convert exactly, so only their sum is rounded. 0x4f800000 is the single 2^32. */
#define JOIN_HALVES \
    "lui t1, 0x4f800\n fmv.w.x ft1, t1\n fcvt.d.s ft1, ft1\n fmul.d ft0, ft0, ft1\n fcvt.d.wu ft1, a0\n fadd.d ft0, ft0, ft1\n"
ROUTINE(__floatdidf, OPEN "fcvt.d.w ft0, a1\n" JOIN_HALVES GIVE_DOUBLE)
ROUTINE(__floatundidf, OPEN "fcvt.d.wu ft0, a1\n" JOIN_HALVES GIVE_DOUBLE)
/* A NaN keeps its sign, which printf shows. */
ROUTINE(__extendsfdf2, OPEN TAKE_SINGLE "fcvt.d.s ft0, ft0\n fcvt.d.w ft1, a0\n fsgnj.d ft0, ft0, ft1\n" GIVE_DOUBLE)
ROUTINE(__truncdfsf2, TAKE_DOUBLE "fcvt.s.d ft0, ft0\n" GIVE_SINGLE)

extern double __math_invalid(double), root_of_double(double) __asm__("__zor_sqrtdf");
LIBRARY double sqrt(double x) { return x < 0 ? __math_invalid(x) : root_of_double(x); }

#endif
#endif
