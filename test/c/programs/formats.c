/* Prints many values in many formats. The host's C library must print the same. */
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#ifndef ROUNDS
#define ROUNDS 150
#endif
#define PICK(array) array[random_bits() % (sizeof array / sizeof *array)]

static uint32_t random_bits(void) {
    static uint64_t state = 1;
    return (state = state * 6364136223846793005u + 1442695040888963407u) >> 32;
}

static uint64_t random_pair(void) {
    uint64_t high = random_bits();
    return high << 32 | random_bits();
}

/* Random flags, width and precision, and then `end`. */
static const char *format_for(const char *end) {
    static const char *const widths[] = {"", "", "1", "9", "24"}, *const places[] = {"", "", ".", ".1", ".2", ".5", ".17", ".30"};
    static char format[24];
    char *at = format;
    *at++ = '%';
    for (const char *flag = "-+ #0"; *flag; flag++) {
        if (random_bits() % 4 == 0) *at++ = *flag;
    }
    strcpy(at, PICK(widths));
    strcat(at, PICK(places));
    printf("\n%s ", strcat(format, end));
    return format;
}

static double random_real(void) {
    static const double edges[] = {0, -0.0, 0.5, 1.5, 2.5, 0.125, 9.5, 99.996, 1e-5, 1e-4, 1e6, 0.1, 1e22, 1e23, 0.05,
                                   DBL_MAX, DBL_MIN, 5e-324, INFINITY, -INFINITY, NAN, 0x1.8p0, 0x1.fffffp0, 0x1.08p0};
    union { uint64_t bits; double value; } any = {random_pair()};
    switch (random_bits() % 4) {
    case 0: return PICK(edges);
    case 1: return (int32_t)random_bits() % 100000 / 8.0;
    case 2: return (int32_t)random_bits() / 1e7;
    default: return isnan(any.value) ? 1 : any.value;
    }
}

int main(void) {
    static const char *const reals[] = {"f|", "e|", "g|", "a|", "F|", "E|", "G|", "A|"}, *const longs[] = {"Lf|", "Le|", "Lg|"};
    static const char *const words[] = {"d|", "i|", "u|", "x|", "X|", "o|", "hd|", "hhd|", "hhu|", "hx|"};
    static const char *const pairs[] = {"lld|", "llu|", "llx|", "jd|", "llo|"};
    for (int round = 0; round < ROUNDS; round++) {
        double real = random_real();
        uint64_t pair = random_pair();
        pair >>= random_bits() % 64;
        pair = round % 2 ? -pair : pair;
        printf(" %d", printf(format_for(PICK(reals)), real));
        printf(format_for(PICK(longs)), (long double)real);
        printf(format_for(PICK(words)), (int)pair);
        printf(format_for(PICK(pairs)), pair);
    }
    int count;
    long long long_count;
    char small[6], unterminated[2] = "xy";
    printf("\n%Lf %s %n%lln%ls|%5ls|%.2ls|%lc|%-3c|%%\n", 1.5L, "after", &count, &long_count, L"wide", L"ab", L"abc", L'z', 'c');
    printf("%d %lld %.2s %*d|%-*d|%*d|%.*f|%.*f\n", count, long_count, unterminated, 4, 1, 3, 2, -3, 3, 1, 0.25, -1, 0.25);
    printf("%3$s %1$.*4$f %2$lld %3$s\n", 0.75, -1ll << 40, "third", 1);
    printf("%lld %d %zu %td %.3Le\n", (long long)INT64_MIN, INT32_MIN, sizeof small, small - (small + 2), 0x1p16000L);
    count = snprintf(small, sizeof small, "%8.3f", 3.14159);
    printf("%d [%s] %d\n", count, small, snprintf(NULL, 0, "%d", 1000));
}
