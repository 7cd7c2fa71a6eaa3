/* Prints a digest of each operation over edge values, then keeps pointers in unions that also hold doubles. */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static volatile double edges[] = {0, 0.1, 1, 1.5, 3, 1e9, 1e-40, 4.9e-324, DBL_MIN, FLT_MAX, DBL_MAX, INFINITY, NAN};
#define COUNT (int)(sizeof edges / sizeof *edges)
#define EDGE(i) ((i) & 1 ? -edges[(i) / 2] : edges[(i) / 2])

#define DIGEST(type, expression) \
    { \
        uint64_t digest = 0; \
        for (int i = 0; i < 2 * COUNT; i++) \
            for (int j = 0; j < 2 * COUNT; j++) { \
                type a = EDGE(i), b = EDGE(j); \
                errno = 0; \
                __auto_type result = expression; \
                uint64_t bits = 0; \
                memcpy(&bits, &result, sizeof result); \
                digest = (digest ^ digest >> 29 ^ bits ^ errno) * 0x9e3779b97f4a7c15; \
            } \
        printf("%s %s %llx\n", #type, #expression, digest); \
    }

#define EVERYTHING(type, other, root) \
    DIGEST(type, a + b) DIGEST(type, a - b) DIGEST(type, a * b) DIGEST(type, a / b) DIGEST(type, root(a)) \
    DIGEST(type, a == b) DIGEST(type, a != b) DIGEST(type, a < b) DIGEST(type, a <= b) DIGEST(type, a > b) \
    DIGEST(type, a >= b) DIGEST(type, isunordered(a, b)) DIGEST(type, !isless(a, b)) DIGEST(type, (other)a) \
    DIGEST(type, fabs(a) < 2e9 ? (int)a : 0) DIGEST(type, a > -1 && a < 4e9 ? (unsigned)a : 0) \
    DIGEST(type, (type)(int)(i * 0x12345679u + j)) DIGEST(type, (type)(i * 0x12345679u + j)) \
    DIGEST(type, (type)((int64_t)(i * 0x9e3779b97f4a7c15) >> 2 * j)) DIGEST(type, (type)(i * 0x9e3779b97f4a7c15 >> 2 * j))

struct value {
    union { double real; const char *text; } as;
    int is_real;
};

__attribute__((noipa)) double move_and_sum(struct value *to, const struct value *from, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        struct value each = from[i];
        if (each.is_real) sum += each.as.real *= 2;
        to[i] = each;
    }
    return sum;
}

int main(void) {
    EVERYTHING(float, double, sqrtf)
    EVERYTHING(double, float, sqrt)
    struct value from[] = {{{.real = 1.25}, 1}, {{.text = "kept"}, 0}}, to[2];
    double sum = move_and_sum(to, from, 2);
    printf("%g %s\n", sum, to[1].as.text);
}
