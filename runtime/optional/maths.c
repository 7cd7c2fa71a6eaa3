/* Where picolibc's maths is wrong. */
#include "../host.h"
#include <complex.h>
#include <fenv.h>
#include <math.h>

/* Its functions report through these, which it has built to leave errno alone. */
#define REPORTS(type, suffix) \
    LIBRARY type __math_oflow##suffix(uint32_t negative) { return errno = ERANGE, negative ? -INFINITY : INFINITY; } \
    LIBRARY type __math_divzero##suffix(uint32_t negative) { return errno = ERANGE, negative ? -INFINITY : INFINITY; } \
    LIBRARY type __math_uflow##suffix(uint32_t negative) { return errno = ERANGE, negative ? -0.0 : 0.0; } \
    LIBRARY type __math_invalid##suffix(type x) { return x != x ? x : (errno = EDOM, NAN); } \
    LIBRARY type __math_check_oflow##suffix(type x) { return __builtin_isinf(x) ? errno = ERANGE, x : x; } \
    LIBRARY type __math_check_uflow##suffix(type x) { return x == 0 ? errno = ERANGE, x : x; }

REPORTS(float, f)
REPORTS(double, )
REPORTS(long double, l)

/* Its floor and ceil lose a carry between 2^21 and 2^52, and its trunc and llround spoil larger numbers. */
enum direction { DOWN, UP, TO_ZERO };

static inline __attribute__((always_inline)) double whole(double x, enum direction direction) {
    union { double real; uint64_t bits; } number = {x};
    int negative = number.bits >> 63, power = (number.bits >> 52 & 0x7ff) - 1023;
    int grows = direction == (negative ? DOWN : UP);
    if (power >= 52 || !(number.bits << 1)) return x;
    if (power < 0) return grows ? (negative ? -1.0 : 1.0) : (negative ? -0.0 : 0.0);
    uint64_t fraction = ~0ull >> (12 + power);
    number.bits = (number.bits + (grows ? fraction : 0)) & ~fraction;
    return number.real;
}

LIBRARY double floor(double x) { return whole(x, DOWN); }
LIBRARY double ceil(double x) { return whole(x, UP); }
LIBRARY double trunc(double x) { return whole(x, TO_ZERO); }
LIBRARY float truncf(float x) { return __builtin_signbit(x) ? ceilf(x) : floorf(x); }
LIBRARY long long llround(double x) { return round(x); }

/* Its own are hundreds of units out in the last place, so that a factorial is not whole. */
static double gamma_of(double x, double largest) {
    long double result = tgammal(x);
    if (fabsl(result) > largest && __builtin_isfinite(x)) errno = ERANGE;
    return result;
}

LIBRARY double tgamma(double x) { return gamma_of(x, __DBL_MAX__); }
LIBRARY float tgammaf(float x) { return gamma_of(x, __FLT_MAX__); }

/* Its fma rounds twice. Here the product is exact, and an inexact sum is made odd, so that it can be rounded again. */
static long double fused(long double x, long double y, long double z) {
    long double product = x * y;
    union { long double real; uint32_t lowest; } sum = {product + z};
    long double from_z = sum.real - product, error = (product - (sum.real - from_z)) + (z - from_z);
    if (!(error < 0 || error > 0) || sum.lowest & 1) return sum.real;
    return nextafterl(sum.real, error > 0 ? INFINITY : -INFINITY);
}

LIBRARY double fma(double x, double y, double z) { return fused(x, y, z); }
LIBRARY float fmaf(float x, float y, float z) { return fused(x, y, z); }

LIBRARY int fegetround(void) { return FE_TONEAREST; }

/* Its inverse functions take the wrong side of their branch cuts, or fail there. These follow Kahan's formulas. */
typedef long double complex pair;

#define RE(z) __real__(z)
#define IM(z) __imag__(z)

static pair root(long double x, long double y) {
    if (__builtin_isinf(y)) return CMPLXL(INFINITY, y);
    long double larger = sqrtl(fabsl(x) / 2 + hypotl(x, y) / 2), lesser = larger == 0 ? 0 : fabsl(y) / (2 * larger);
    return x >= 0 ? CMPLXL(larger, copysignl(lesser, y)) : CMPLXL(lesser, copysignl(larger, y));
}

static pair swapped(pair z) { return CMPLXL(IM(z), RE(z)); }
static pair complex_sqrt(pair z) { return root(RE(z), IM(z)); }

static pair complex_asin(pair z) {
    pair below = root(1 - RE(z), -IM(z)), above = root(1 + RE(z), IM(z));
    return CMPLXL(atan2l(RE(z), RE(below) * RE(above) - IM(below) * IM(above)), asinhl(RE(below) * IM(above) - IM(below) * RE(above)));
}

static pair complex_acos(pair z) {
    pair below = root(1 - RE(z), -IM(z)), above = root(1 + RE(z), IM(z));
    return CMPLXL(2 * atan2l(RE(below), RE(above)), asinhl(RE(above) * IM(below) - IM(above) * RE(below)));
}

static pair complex_acosh(pair z) {
    pair angle = complex_acos(z);
    return CMPLXL(fabsl(IM(angle)), copysignl(RE(angle), IM(z)));
}

static pair complex_atanh(pair z) {
    long double x = fabsl(RE(z)), y = IM(z);
    return CMPLXL(copysignl(log1pl(4 * x / ((1 - x) * (1 - x) + y * y)) / 4, RE(z)), atan2l(2 * y, (1 - x) * (1 + x) - y * y) / 2);
}

static pair complex_asinh(pair z) { return swapped(complex_asin(swapped(z))); }
static pair complex_atan(pair z) { return swapped(complex_atanh(swapped(z))); }

#define IN_EACH_SIZE(name) \
    LIBRARY float complex c##name##f(float complex z) { return complex_##name(z); } \
    LIBRARY double complex c##name(double complex z) { return complex_##name(z); } \
    LIBRARY pair c##name##l(pair z) { return complex_##name(z); }

IN_EACH_SIZE(sqrt)
IN_EACH_SIZE(asin)
IN_EACH_SIZE(acos)
IN_EACH_SIZE(atan)
IN_EACH_SIZE(asinh)
IN_EACH_SIZE(acosh)
IN_EACH_SIZE(atanh)
