// Correct C for which GCC makes temporaries, or places variables in unusual ways.
#include <complex.h>
#include <stdatomic.h>
#include "checksum.h"

struct six { int cells[6]; };
struct odd { char bytes[3]; };
struct empty {};
struct __attribute__((packed)) tight { char first; int word; short half; };
typedef int four __attribute__((vector_size(16)));
typedef int sixteen __attribute__((vector_size(64)));

OPAQUE struct six six(int x) { struct six made = {{x, x, x, x, x, x}}; return made; }
OPAQUE struct huge huge(int x) { struct huge made; fill(&made, sizeof made), made.cells[0] = x; return made; }
OPAQUE struct six same_six(struct six given) { return given; }
OPAQUE struct odd same_odd(struct odd given) { add(&given, 3); return given; }
OPAQUE four sum(four a, four b) { four c = a + b; add(&a, 16), add(&c, 16); return c; }
OPAQUE double complex ratio(double complex a, double complex b) { return a * b / b; }

OPAQUE void numbers(int i) {
    four a = {1, 2, 3, 4}, b = {5, 6, 7, 8};
    sixteen wide = {1, 2}, other = {3};
    a = sum(a, b), a[i] = 9, wide[i] = 2;
    note(a[i + 1] + (a + b)[i] + (wide + other)[i]), add(&wide, 64);
    a = __builtin_shuffle(a, b), add(&a, 16);
    double complex z = 1 + 2 * I, y = ratio(z, z);
    float complex narrow = z;
    long double complex longer = z;
    longer *= longer;
    note(creal(y) + ((double *)&z)[i] + ((float *)&narrow)[i] + creall(longer) + 9);
}

static inline __attribute__((always_inline)) int inlined(int k, struct six given) {
    int own[3] = {k, k, k};
    add(own, 12), add(&k, 4), add(&given, 24);
    return own[2] + given.cells[5];
}

OPAQUE void spread(int a, int b, int c, int d, int e, int f, int g, long long split, char i, struct odd j, struct six k, long double l) {
    add(&split, 8), add(&i, 1), add(&j, 3), add(&k, 24), note(l);
    TOUCH(split), TOUCH(i), TOUCH(j), TOUCH(k);
}

OPAQUE void sized(int n, int m, int grid[n][m]) {
    struct { int head; char text[n]; } record;
    typedef char row[n];
    row rows[3];
    TOUCH(record), TOUCH(rows), note(grid[n - 1][m - 1] + rows[2][n - 1] + record.text[n - 1]);
    int round = 0;
again: {
        char grows[n + round], *kept = grows;
        TOUCH(grows);
        if (++round < 4) goto again;
        note(kept[n]);
    }
    char *plain = alloca(n), *constant = __builtin_alloca(40), *aligned = __builtin_alloca_with_align(n, 512);
    fill(plain, n), fill(constant, 40), fill(aligned, n);
    spread(1, 2, 3, 4, 5, 6, 7, 8, 9, (struct odd){1, 2, 3}, six(1), 3);
    add(plain, n), add(constant, 40), add(aligned, n);
}

OPAQUE void copies(int i) {
    char text[40] = "abc", full[3] = "abc";
    int sparse[100] = {[50] = 1}, none[0];
    struct { struct six a, b; } both = {six(1), same_six(six(2))};
    struct six some[3] = {six(1), [2] = six(4)};
    struct huge big[2] = {huge(1), huge(2)};
    struct tight tight[3] = {{1, 2, 3}};
    struct odd odd[3] = {0};
    struct empty nothing[3];
    some[i] = some[0], some[2] = same_six(some[i]), both.b = both.a = some[1];
    big[1] = big[0], big[i] = huge(3), note((i ? huge(1) : big[0]).cells[699] + (big[0] = big[1]).cells[i]);
    tight[i].word = 5, tight[2].half = 1, odd[i] = same_odd(odd[2]);
    add(text, 40), add(full, 3), add(sparse, 400), add(&both, 48), add(some, 72), add(big, sizeof big);
    add(tight, 21), add(odd, 9), add(none, 0), add(nothing, 0), add(&(struct empty){}, 0);
    for (int j = 0; j < 2; j++) note(inlined(j, six(j)) + inlined(i, six(2)));
}

OPAQUE void literals(int i) {
    struct six *first = &(struct six){{1}};
    *first = six(2), add(first, 24);
    note((i ? (int[]){1, 2} : (int[]){3, 4, 5})[1]), add(memcpy((char[9]){0}, "12345678", 9), 9);
    struct { int *start, *end; } held = {(int[]){1, 2}, (int[]){1, 2, 3} + 3};
    note(held.end[-3] + held.start[1]);
    add((struct six[]){six(1), six(2)}, 48), add((struct six){{1, 2}}.cells + 1, 20);
    void (*indirect)(const void *, size_t) = add;
    indirect((short[]){1, 2, 3}, 6), add(&(struct { struct six x, y; }){0}.y, 24);
    struct six *second = &(struct six[2]){six(1), six(2)}[1];
    add(second - 1, 48);
}

OPAQUE void recurse(int depth, int *above) {
    int own[2] = {depth, depth};
    if (depth) {
        { int inner[1] = {1}; recurse(depth - 1, inner), note(*inner); }
        recurse(depth - 1, own);
    }
    *above += own[1];
}

OPAQUE void flow(int i) {
    static void *places[] = {&&first, &&second};
    int cells[3] = {1, 2, 3}, *kept;
    {
        int inner[2] = {1, 2};
        kept = inner;
        goto *places[i];
    first: note(kept[0]);
    second: note(kept[1]);
    }
    register int last = 2, *start = cells, *end = cells + 3;
    note(start[last] + cells[last] + end[-1]);
}

OPAQUE void variadic(int count, ...) {
    va_list list;
    va_start(list, count);
    while (count--) {
        struct six given = va_arg(list, struct six);
        add(&given, 24), note(va_arg(list, struct odd).bytes[count]), note(va_arg(list, long long));
    }
    va_end(list);
}

OPAQUE void builtins(int i) {
    int result, expected = 1;
    long long product, old = 2;
    note(__builtin_add_overflow(i, 3, &result) + __builtin_mul_overflow(1LL << 40, i, &product)), add(&product, 8);
    _Atomic int word = 1;
    _Atomic long long pair = 2;
    atomic_compare_exchange_strong(&word, &expected, 5), atomic_compare_exchange_strong(&pair, &old, 7);
    note(result + word + pair);
    lldiv_t parts = lldiv(9, 2);
    char text[8], word_of_five[6];
    strncpy(text, "ab", 8), strcat(text, "cd"), strcpy(text + 4, "xyz"), note(!memcmp(text, "abcd", 4));
    stpcpy(word_of_five, "hello")[-1] = 'x', add(&parts, 16), add(text, 8), add(word_of_five, 6);
}

int main(void) {
    int grid[3][4];
    TOUCH(grid), numbers(1), sized(3, 4, grid), copies(1), literals(1), recurse(3, grid[0]), flow(0), flow(1), builtins(1);
    variadic(2, six(1), (struct odd){1, 2}, 3LL, six(2), (struct odd){3, 4}, 4LL);
    printf("%u\n", total);
}
