/* What the compiler makes of ordinary C. Prints "ok". */
#include "check.h"
#include <alloca.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>

OPAQUE static int same(int value) { return value; }
OPAQUE static void *hidden(void *pointer) { return pointer; }

OPAQUE static double sum_list(const char *kinds, va_list list) {
    double sum = 0;
    for (; *kinds; kinds++) {
        if (*kinds == 'i') sum += va_arg(list, int);
        if (*kinds == 'l') sum += va_arg(list, long long);
        if (*kinds == 'd') sum += va_arg(list, double);
        if (*kinds == 'p') sum += *va_arg(list, int *);
    }
    return sum;
}

OPAQUE static double sum_twice(const char *kinds, ...) {
    va_list list, copy;
    va_start(list, kinds);
    va_copy(copy, list);
    double sum = sum_list(kinds, list) + sum_list(kinds, copy);
    va_end(copy);
    va_end(list);
    return sum;
}

#define EIGHT int a, int b, int c, int d, int e, int f, int g, int h

OPAQUE static long long many(EIGHT, int *i, long long j, char k) {
    for (; k > 0; k--) j += same(*i);
    return a + b + c + d + e + f + g + h + j;
}

OPAQUE static long long many_by_tail(EIGHT, int *i, long long j, char k) { return many(h, g, f, e, d, c, b, a, i, j + 1, k + 1); }
OPAQUE static int ninth(EIGHT, int i) { return i; }
OPAQUE static int ninth_by_address(EIGHT, int i) { return *(int *)hidden(&i); }
OPAQUE static long long split(int a, int b, int c, int d, int e, int f, int g, long long across) { return across; }

OPAQUE static int ninth_in_large_frame(EIGHT, int i) {
    char large[10000];
    memset(hidden(large), 1, sizeof large);
    return ninth(0, 0, 0, 0, 0, 0, 0, 0, i) + large[9999];
}

struct pair { int cells[2]; };

OPAQUE static void raise_by_one(long long *number) { ++*number; }

OPAQUE static long long written_by_address(EIGHT, char i, long long j, struct pair k) {
    raise_by_one(&j);
    memset(hidden(&k), 0, sizeof k);
    return i + j + k.cells[1];
}

OPAQUE static int indexed_without_frame(EIGHT, struct pair i) {
    i.cells[a] += 5;
    return i.cells[b];
}

OPAQUE static int assigned_in_large_frame(EIGHT, int i) {
    char large[10000];
    i += hidden(large) != NULL;
    return *(int *)hidden(&i);
}

OPAQUE static int page_aligned(int size) {
    _Alignas(4096) char page[12];
    char other[size];
    memset(hidden(page), 1, sizeof page);
    return (uintptr_t)hidden(page) % 4096 + page[11] + !hidden(other);
}

static void arguments(void) {
    int seven = 7;
    CHECK(sum_twice("ildpildpildp", 1, 1LL << 33, 0.5, &seven, 2, 3LL, 0.25, &seven, 4, 5LL, 0.25, &seven) == 2 * (0x1p33 + 37));
    CHECK(many(1, 2, 3, 4, 5, 6, 7, 8, &seven, 1LL << 40, 2) == (1LL << 40) + 50);
    CHECK(many_by_tail(1, 2, 3, 4, 5, 6, 7, 8, &seven, 0, 2) == 58);
    CHECK(ninth(0, 0, 0, 0, 0, 0, 0, 0, 9) == 9);
    CHECK(ninth_by_address(0, 0, 0, 0, 0, 0, 0, 0, 9) == 9);
    CHECK(ninth_in_large_frame(0, 0, 0, 0, 0, 0, 0, 0, 9) == 10);
    CHECK(written_by_address(0, 0, 0, 0, 0, 0, 0, 0, 1, 0xffffffff, (struct pair){3, 4}) == 0x100000001LL);
    CHECK(indexed_without_frame(1, 1, 0, 0, 0, 0, 0, 0, (struct pair){3, 4}) == 9);
    CHECK(assigned_in_large_frame(0, 0, 0, 0, 0, 0, 0, 0, 9) == 10);
    CHECK(split(0, 0, 0, 0, 0, 0, 0, 0x123456789LL) == 0x123456789LL);
}

struct colour { char red, green, blue; };
struct span { const char *text; int length; };
struct record { char tag; const char *names[20]; double weight; };
struct flags { unsigned low : 3, middle : 9, high : 20; };

struct colour sky = {1, 2, 3};

OPAQUE static int brightness(struct colour colour) { return colour.red + colour.green + colour.blue; }
OPAQUE static struct span rest(struct span span) { return (struct span){span.text + 1, span.length - 1}; }
OPAQUE static struct record renamed(struct record record) {
    record.names[19] = "last";
    return record;
}

OPAQUE static void copy_pointer(void *to, const void *from) { memcpy(to, from, sizeof(void *)); }

static void structures(void) {
    struct colour *copy = malloc(sizeof *copy);
    *copy = sky;
    hidden(copy);
    CHECK(brightness(sky) == 6 && brightness(*copy) == 6);
    CHECK(*rest((struct span){"ab", 2}).text == 'b');
    struct record first = {'r', {"first"}, 1.5}, second = renamed(first);
    CHECK(!first.names[19] && second.names[0][0] == 'f' && second.names[19][0] == 'l' && second.weight == 1.5);
    {
        const char *original = "moved", *moved;
        copy_pointer(&moved, &original);
        CHECK(moved[4] == 'd');
    }
    {
        struct flags flags;
        hidden(&flags);
        flags.low = 5;
        flags.middle = 300;
        CHECK(((struct flags *)hidden(&flags))->middle == 300);
    }
}

OPAQUE static int triangle(int rows) {
    int sum = 0;
    for (int row = 1; row <= rows; row++) {
        int cells[row][3];
        char *bytes = alloca(row);
        for (int i = 0; i < row; i++) bytes[i] = cells[i][2] = i + 1;
        hidden(cells);
        sum += ninth(0, 0, 0, 0, 0, 0, 0, 0, cells[row - 1][2]) + ((char *)hidden(bytes))[row - 1];
    }
    return sum;
}

OPAQUE static int is_odd(unsigned number);
OPAQUE static int is_even(unsigned number) { return number == 0 ? 1 : is_odd(number - 1); }
OPAQUE static int is_odd(unsigned number) { return number == 0 ? 0 : is_even(number - 1); }

static void frames(void) {
    _Alignas(64) char aligned[3] = {0};
    static _Alignas(256) char aligned_static[5];
    volatile int large[30000];
    large[0] = large[29999] = 4;
    CHECK(large[0] + large[29999] == 8);
    CHECK((uintptr_t)hidden(aligned) % 64 == 0 && *(char *)hidden(aligned) == 0);
    CHECK((uintptr_t)hidden(aligned_static) % 256 == 0);
    CHECK(triangle(10) == 110);
    CHECK(is_even(1000) && is_odd(777));
}

OPAQUE static int dispatch(int kind, int value) {
    switch (kind) {
    case 0: return same(value) + 1;
    case 1: return value * 3;
    case 2: return same(value - 5);
    case 3: return value << 4;
    case 4: return ~value;
    case 5: return value / 2;
    case 7: return value ^ 9;
    default: return 0;
    }
}

OPAQUE static int threaded(const char *program) {
    static void *const labels[] = {&&stop, &&increment, &&twice};
    int value = 0;
    goto *labels[*program++ - '0'];
increment:
    value++;
    goto *labels[*program++ - '0'];
twice:
    value *= 2;
    goto *labels[*program++ - '0'];
stop:
    return value;
}

static void control(void) {
    static int (*const tests[])(unsigned) = {is_even, is_odd};
    static const int expected[] = {11, 30, 5, 160, -11, 5, 0, 3, 0};
    for (int kind = 0; kind < 9; kind++) CHECK(dispatch(kind, 10) == expected[kind]);
    CHECK(tests[same(1)](3) && tests[same(0)] == is_even);
    CHECK(threaded("12120") == 6);
}

static void arithmetic(void) {
    volatile long long big = 0x123456789abcdefLL;
    volatile double two = 2, zero = 0;
    volatile float three = 3;
    volatile long double wide = 8;
    CHECK(big / 1000003 == 81985283260LL && big % 1000003 == 637115 && big >> 40 == 0x12345);
    CHECK(same(-7) / same(2) == -3 && same(-7) % same(2) == -1 && (unsigned)same(-1) % (unsigned)same(10) == 5);
    /* libgcc sorts zeros and infinities out through relative jump tables. */
    CHECK(1 / two == 0.5 && zero / two == 0 && isinf(two / zero) && isnan(zero / zero));
    CHECK(6 / three == 2 && (float)zero / three == 0 && wide / 2 == 4 && zero / wide == 0);
    CHECK(fabs(sqrt(two) - 1.41421356237) < 1e-9 && fabs(sin(two) - 0.90929742682) < 1e-9);
    CHECK(fabs(pow(two, 0.5) - exp(log(two) / 2)) < 1e-12 && fabs(atan(two) - 1.10714871779) < 1e-9);
    CHECK(fabs(cos(two * 1e20) - 0.1673015577) < 1e-9);
}

int years[10] = {[3] = 42};
int *const inside = &years[3], *const beyond = years + 10;
_Thread_local int per_thread = 5, per_thread_zero;
extern int absent __attribute__((weak));

OPAQUE static const char *earlier(const char *a, const char *b) { return a < b ? a : b; }

static void statics(void) {
    CHECK(years[same(2003) - 2000] == 42 && *inside == 42 && beyond[-7] == 42);
    CHECK(per_thread + per_thread_zero == 5 && *(int *)hidden(&per_thread) == 5);
    CHECK(hidden(&absent) == NULL);
    CHECK(strcmp(hidden("overlap"), "overlap") == 0 && strlen(hidden("lap")) == 3 && ((char *)hidden("a\0b"))[2] == 'b');
    CHECK(((const __WCHAR_TYPE__ *)hidden(L"wide"))[3] == 'e');
    const char *text = "text";
    CHECK(*earlier(text + 3, text + 1) == 'e');
}

OPAQUE static char *end_of_room(char *to, const char *from, const char *end) {
    size_t left = 20;
    for (; from < end; left--) *to++ = *from++;
    return to + left;
}

static void atomics(void) {
    static _Atomic char small = 1;
    static _Atomic long long large = 0xffffffff;
    static _Atomic struct colour { char parts[3]; } odd;
    static int *_Atomic cursor = years;
    int *expected = NULL, plain = 6;
    CHECK((small += 2) == 3 && ++large == 1LL << 32 && *(cursor += 3) == 42);
    CHECK(!atomic_compare_exchange_strong(&cursor, &expected, years) && *expected == 42);
    CHECK(atomic_compare_exchange_strong(&cursor, &expected, years) && atomic_exchange(&cursor, NULL)[3] == 42);
    CHECK(__sync_fetch_and_xor(&plain, 3) == 6 && __sync_val_compare_and_swap(&plain, 5, 1) == 5 && plain == 1);
    static atomic_flag flag;
    CHECK(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag));
    odd = (struct colour){{1, 2, 3}};
    struct colour copy = odd;
    CHECK(copy.parts[2] == 3);
}

int main(void) {
    arguments();
    atomics();
    CHECK(page_aligned(3) == 1);
    char room[21] = {[20] = 7};
    const char *text = "text";
    CHECK(*end_of_room(room, text, text + 4) == 7);
    structures();
    frames();
    control();
    arithmetic();
    statics();
    puts("ok");
}
