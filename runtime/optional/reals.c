/* strtod and its family, rounded exactly. picolibc's keeps 17 digits, reads 0xa.8 as 84, and takes "0x" whole. */
#include "../narrow.h"
#include <ctype.h>
#include <wchar.h>

/* Small enough to be stored without a box. */
#define LIMB_BITS 28
#define LIMB_MASK ((1u << LIMB_BITS) - 1)
#define LARGEST_EXPONENT 100000000

struct format {
    /* `digits` is the most that a number half way between two others can have. */
    int bits, precision, digits;
};

static const struct format FLOAT = {32, 24, 120}, DOUBLE = {64, 53, 780}, LONG_DOUBLE = {128, 113, 11600};

union real {
    uint32_t words[4];
    float small;
    double usual;
    long double large;
};

struct big {
    uint32_t *limbs;
    int count;
};

/* `count` digits from `first`, passing over any point, times 10^exponent, or times 2^exponent in base 16. */
struct numeral {
    const char *first;
    int base, count, exponent;
    /* There are further digits, and not all are 0. */
    int inexact;
};

static void multiply_add(struct big *number, uint32_t factor, uint32_t carry) {
    for (int i = 0; i < number->count; i++) {
        uint64_t product = (uint64_t)number->limbs[i] * factor + carry;
        number->limbs[i] = product & LIMB_MASK;
        carry = product >> LIMB_BITS;
    }
    if (carry) number->limbs[number->count++] = carry;
}

static void multiply_by_power(struct big *number, uint32_t base, int power) {
    while (power > 0) {
        uint32_t factor = 1;
        for (; power > 0 && factor * base <= LIMB_MASK; power--) factor *= base;
        multiply_add(number, factor, 0);
    }
}

static int length_of(const struct big *number) {
    return LIMB_BITS * (number->count - 1) + 32 - __builtin_clz(number->limbs[number->count - 1]);
}

static inline int is_less(const struct big *a, const struct big *b) {
    if (a->count != b->count) return a->count < b->count;
    int i = a->count - 1;
    while (i > 0 && a->limbs[i] == b->limbs[i]) i--;
    return a->limbs[i] < b->limbs[i];
}

/* The next bit of a quotient: subtracts if it can, and doubles what is left. */
static inline int next_bit(struct big *rest, const struct big *divisor) {
    int bit = !is_less(rest, divisor), carry = 0;
    for (int i = 0; i < rest->count; i++) {
        carry += 2 * ((int)rest->limbs[i] - (bit && i < divisor->count ? (int)divisor->limbs[i] : 0));
        rest->limbs[i] = carry & LIMB_MASK;
        carry >>= LIMB_BITS;
    }
    if (carry) rest->limbs[rest->count++] = carry;
    while (rest->count && !rest->limbs[rest->count - 1]) rest->count--;
    return bit;
}

static int digit_of(char letter) {
    return (unsigned)(letter - '0') < 10 ? letter - '0' : (unsigned)((letter | 0x20) - 'a') < 6 ? (letter | 0x20) - 'a' + 10 : 16;
}

static int infinite_exponent(const struct format *format) { return (1 << (format->bits - format->precision)) - 1; }

static void add_exponent(union real *result, const struct format *format, int biased) {
    result->words[format->bits / 32 - 1] += biased << (format->precision - 1) % 32;
}

static void overflow(union real *result, const struct format *format) {
    *result = (union real){0};
    add_exponent(result, format, infinite_exponent(format));
    errno = ERANGE;
}

static void round_exactly(const struct numeral *numeral, const struct format *format, union real *result) {
    int largest = infinite_exponent(format) / 2, decimal = numeral->base == 10;
    /* Roughly the power of two, to refuse early what is far out of range. */
    int rough = decimal ? 3 * (numeral->count + numeral->exponent) : 4 * numeral->count + numeral->exponent;
    if (rough > largest + 8) return overflow(result, format);
    if (rough < -largest - format->precision - 8) return (void)(errno = ERANGE);

    int fives = decimal ? numeral->exponent : 0, room = (4 * numeral->count + 3 * abs(fives)) / LIMB_BITS + 3;
    uint32_t top_limbs[room], bottom_limbs[room];
    struct big top = {top_limbs, 0}, bottom = {bottom_limbs, 0};
    const char *at = numeral->first;
    for (int left = numeral->count; left > 0;) {
        uint32_t factor = 1, digits = 0;
        for (; left > 0 && factor < 1 << 24; left--, at++, factor *= numeral->base)
            digits = digits * numeral->base + digit_of(*(at += *at == '.'));
        multiply_add(&top, factor, digits);
    }
    multiply_add(&bottom, 0, 1);
    multiply_by_power(fives > 0 ? &top : &bottom, 5, abs(fives));
    int shift = length_of(&top) - length_of(&bottom), power = numeral->exponent + shift;
    multiply_by_power(shift > 0 ? &bottom : &top, 2, abs(shift));
    if (is_less(&top, &bottom)) multiply_add(&top, 2, 0), power--;
    if (power > largest) return overflow(result, format);

    /* The leading bit adds 1 to the exponent's field. A subnormal number's stands lower. */
    int biased = power + largest - 1, place = format->precision - 1 + (biased < 0 ? biased : 0);
    for (; place >= 0 && top.count; place--) result->words[place / 32] |= (uint32_t)next_bit(&top, &bottom) << place % 32;
    if (biased > 0) add_exponent(result, format, biased);
    int half = place == -1 && next_bit(&top, &bottom), beyond = top.count || numeral->inexact;
    if (half && (beyond || result->words[0] & 1)) for (int i = 0; !++result->words[i]; i++);
    int exponent = result->words[format->bits / 32 - 1] >> (format->precision - 1) % 32;
    if (exponent == infinite_exponent(format) || (biased < 0 && (half || beyond))) errno = ERANGE;
}

/* If both the digits and the power of ten are doubles, one operation rounds rightly. */
static int round_quickly(const struct numeral *numeral, union real *result) {
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    int exponent = numeral->exponent;
    if (numeral->base != 10 || numeral->count > 15 || abs(exponent) > 22) return 0;
    int64_t digits = 0;
    const char *at = numeral->first;
    for (int left = numeral->count; left > 0; left--, at++) digits = 10 * digits + *(at += *at == '.') - '0';
    double whole = numeral->count < 10 ? (double)(int)digits : (double)digits;
    result->usual = !exponent ? whole : exponent > 0 ? whole * POWERS[exponent] : whole / POWERS[-exponent];
    return 1;
}

/* Returns the end of the numeral, or null if there is none. */
static const char *read_numeral(const char *at, int most_digits, struct numeral *numeral) {
    int base = numeral->base, step = base == 10 ? 1 : 4, any = 0, in_fraction = 0;
    for (;; at++) {
        if (*at == '.' && !in_fraction) {
            in_fraction = 1;
            continue;
        }
        int digit = digit_of(*at);
        if (digit >= base) break;
        any = 1;
        if (in_fraction) numeral->exponent -= step;
        if (!numeral->count) numeral->first = at;
        if (numeral->count == most_digits) numeral->exponent += step, numeral->inexact |= digit;
        else if (numeral->count || digit) numeral->count++;
    }
    if (!any) return NULL;
    if ((*at | 0x20) != (base == 10 ? 'e' : 'p')) return at;
    const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
    if (digit_of(*digits) >= 10) return at;
    int exponent = 0;
    for (; digit_of(*digits) < 10; digits++) exponent = smaller(10 * exponent + *digits - '0', 2 * LARGEST_EXPONENT);
    numeral->exponent += at[1] == '-' ? -exponent : exponent;
    return digits;
}

static const char *after_word(const char *at, const char *word) {
    while (*word) if ((*at++ | 0x20) != *word++) return NULL;
    return at;
}

static const char *read_name(const char *at, const struct format *format, union real *result) {
    const char *end = after_word(at, "infinity") ?: after_word(at, "inf");
    if (!end && (end = after_word(at, "nan"))) {
        result->words[format->bits / 32 - 1] = 1 << (format->precision - 2) % 32;
        if (*end == '(') for (at = end + 1; isalnum((unsigned char)*at) || *at == '_'; at++);
        if (*end == '(' && *at == ')') end = at + 1;
    }
    if (end) add_exponent(result, format, infinite_exponent(format));
    return end;
}

static union real read_real(const char *text, char **rest, const struct format *format) {
    union real result = {0};
    const char *at = text, *end = NULL;
    while (isspace((unsigned char)*at)) at++;
    int negative = *at == '-';
    at += negative || *at == '+';
    struct numeral numeral = {.base = 16};
    if (*at == '0' && (at[1] | 0x20) == 'x') end = read_numeral(at + 2, format->digits, &numeral);
    if (!end) numeral = (struct numeral){.base = 10}, end = read_numeral(at, format->digits, &numeral);
    if (!end) end = read_name(at, format, &result);
    else if (numeral.count && !(format == &DOUBLE && round_quickly(&numeral, &result))) round_exactly(&numeral, format, &result);
    if (end && negative) result.words[format->bits / 32 - 1] |= 1u << 31;
    if (rest) *rest = (char *)(end ?: text);
    return result;
}

static union real read_wide_real(const wchar_t *text, wchar_t **rest, const struct format *format) {
    char narrow[numeral_length(text) + 1], *end;
    union real result = read_real(narrowed(narrow, text, sizeof narrow - 1), &end, format);
    if (rest) *rest = (wchar_t *)text + (end - narrow);
    return result;
}

LIBRARY float strtof(const char *restrict text, char **restrict rest) { return read_real(text, rest, &FLOAT).small; }
LIBRARY double strtod(const char *restrict text, char **restrict rest) { return read_real(text, rest, &DOUBLE).usual; }
LIBRARY long double strtold(const char *restrict text, char **restrict rest) { return read_real(text, rest, &LONG_DOUBLE).large; }
LIBRARY float wcstof(const wchar_t *restrict text, wchar_t **restrict rest) { return read_wide_real(text, rest, &FLOAT).small; }
LIBRARY double wcstod(const wchar_t *restrict text, wchar_t **restrict rest) { return read_wide_real(text, rest, &DOUBLE).usual; }
LIBRARY long double wcstold(const wchar_t *text, wchar_t **rest) { return read_wide_real(text, rest, &LONG_DOUBLE).large; }
