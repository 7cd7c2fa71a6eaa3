/* scanf and wscanf. picolibc's has no %ls, %Lf or %a. In the C locale a wide stream has a character in each byte. */
#include "../stream.h"
#include <limits.h>
#include <wchar.h>

enum size { CHAR_SIZE, SHORT_SIZE, INT_SIZE, LONG_SIZE, LONG_LONG_SIZE, LONG_DOUBLE_SIZE };

/* A narrow or a wide string, and a place in it. */
struct text {
    const void *letters;
    int wide;
    size_t at;
};

struct scan {
    /* The input is the file, if there is one. */
    FILE *file;
    struct text input;
    /* What has been looked at and not yet taken, or NOTHING. */
    int ahead;
    /* How many more characters the conversion may take. */
    int width;
};

#define NOTHING (-2)

struct directive {
    int skips, allocates, conversion;
    enum size size;
    /* For %[, at the first letter of the set. */
    struct text set;
    void *place;
};

static inline int letter_at(const struct text *text, size_t at) {
    return text->wide ? ((const wchar_t *)text->letters)[at] : ((const unsigned char *)text->letters)[at];
}

static inline int letter(const struct text *text) { return letter_at(text, text->at); }
static int skips_letter(struct text *text, int wanted) { return letter(text) == wanted && ++text->at; }
static int is_space(int letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

static int digit_of(int letter) {
    return (unsigned)(letter - '0') < 10 ? letter - '0' : (unsigned)((letter | 0x20) - 'a') < 6 ? (letter | 0x20) - 'a' + 10 : 16;
}

static int peek(struct scan *scan) {
    if (!scan->width) return EOF;
    if (scan->ahead == NOTHING) scan->ahead = scan->file ? fgetc(scan->file) : letter(&scan->input) ?: EOF;
    return scan->ahead;
}

static int take(struct scan *scan) {
    int taken = scan->ahead;
    scan->ahead = NOTHING;
    scan->input.at++;
    scan->width--;
    return taken;
}

static int takes(struct scan *scan, int wanted) { return peek(scan) == wanted && take(scan); }

static void skip_space(struct scan *scan) {
    while (is_space(peek(scan))) take(scan);
}

static void store_integer(const struct directive *directive, uint64_t value) {
    if (directive->skips) return;
    if (directive->size == CHAR_SIZE) *(char *)directive->place = value;
    else if (directive->size == SHORT_SIZE) *(short *)directive->place = value;
    else if (directive->size >= LONG_LONG_SIZE) *(long long *)directive->place = value;
    else *(int *)directive->place = value;
}

static int scan_integer(struct scan *scan, const struct directive *directive) {
    int conversion = directive->conversion | 0x20, negative = takes(scan, '-'), any = 0, overflows = 0;
    int base = conversion == 'i' ? 0 : conversion == 'o' ? 8 : conversion == 'x' || conversion == 'p' ? 16 : 10;
    if (!negative) takes(scan, '+');
    if ((base == 0 || base == 16) && (any = takes(scan, '0'))) {
        if (takes(scan, 'x') || takes(scan, 'X')) base = 16, any = 0;
        else if (!base) base = 8;
    }
    if (!base) base = 10;
    uint64_t value = 0;
    for (int digit; (digit = digit_of(peek(scan))) < base; any = take(scan)) {
        if (!(value >> 32)) value = value * base + digit;
        else overflows |= __builtin_mul_overflow(value, base, &value) | __builtin_add_overflow(value, digit, &value);
    }
    uint64_t largest = conversion == 'd' || conversion == 'i' ? (uint64_t)INT64_MAX + negative : UINT64_MAX;
    if (overflows || value > largest) errno = ERANGE, value = largest;
    else if (negative) value = -value;
    if (any) store_integer(directive, value);
    return any;
}

/* What a conversion has taken so far. It grows onto the heap, and `bytes` is null if it could not. */
struct gathered {
    char *bytes;
    size_t length, size;
    char first_bytes[64];
};

static void drop(struct gathered *gathered) {
    if (gathered->bytes != gathered->first_bytes) free(gathered->bytes);
}

static int gather(struct gathered *gathered, int byte) {
    if (gathered->bytes && gathered->length == gathered->size) {
        char *larger = malloc(gathered->size *= 2);
        if (larger) memcpy(larger, gathered->bytes, gathered->length);
        drop(gathered);
        gathered->bytes = larger;
    }
    if (gathered->bytes) gathered->bytes[gathered->length++] = byte;
    return 1;
}

/* Takes one of the letters, in either case. */
static int gathers(struct scan *scan, struct gathered *text, const char *letters) {
    int next = peek(scan), lower = next >= 'A' && next <= 'Z' ? next | 0x20 : next;
    while (*letters && *letters != lower) letters++;
    return *letters && gather(text, take(scan));
}

static int gathers_word(struct scan *scan, struct gathered *text, const char *word) {
    while (*word) if (!gathers(scan, text, (char[]){*word++, 0})) return 0;
    return 1;
}

static int gathers_digits(struct scan *scan, struct gathered *text, int base) {
    int any = 0;
    while (digit_of(peek(scan)) < base) any = gather(text, take(scan));
    return any;
}

/* As the standard asks, a numeral that breaks off, such as the 100e of "100ergs", is no match. */
static int gathers_real(struct scan *scan, struct gathered *text) {
    gathers(scan, text, "+-");
    if (gathers(scan, text, "i"))
        return gathers_word(scan, text, "nf") && (!gathers(scan, text, "i") || gathers_word(scan, text, "nity"));
    if (gathers(scan, text, "n")) {
        if (!gathers_word(scan, text, "an")) return 0;
        if (!gathers(scan, text, "(")) return 1;
        while (gathers(scan, text, "0123456789_abcdefghijklmnopqrstuvwxyz"));
        return gathers(scan, text, ")");
    }
    int any = gathers(scan, text, "0"), base = any && gathers(scan, text, "x") ? 16 : 10;
    any = gathers_digits(scan, text, base) || (any && base == 10);
    if (gathers(scan, text, ".")) any |= gathers_digits(scan, text, base);
    if (!any || !gathers(scan, text, base == 10 ? "e" : "p")) return any;
    gathers(scan, text, "+-");
    return gathers_digits(scan, text, 10);
}

static int scan_real(struct scan *scan, const struct directive *directive) {
    struct gathered text;
    text.bytes = text.first_bytes, text.length = 0, text.size = sizeof text.first_bytes;
    int matches = gathers_real(scan, &text) && gather(&text, 0) && text.bytes;
    if (matches && !directive->skips) {
        if (directive->size >= LONG_LONG_SIZE) *(long double *)directive->place = strtold(text.bytes, NULL);
        else if (directive->size == LONG_SIZE) *(double *)directive->place = strtod(text.bytes, NULL);
        else *(float *)directive->place = strtof(text.bytes, NULL);
    }
    drop(&text);
    return matches;
}

static int is_in_set(struct text set, int wanted) {
    int excludes = skips_letter(&set, '^');
    do {
        int low = letter(&set), high = low;
        if (letter_at(&set, ++set.at) == '-' && letter_at(&set, set.at + 1) != ']' && letter_at(&set, set.at + 1) >= low)
            high = letter_at(&set, (set.at += 2) - 1);
        if (wanted >= low && wanted <= high) return !excludes;
    } while (letter(&set) != ']');
    return excludes;
}

static int scan_text(struct scan *scan, const struct directive *directive) {
    int conversion = directive->conversion, unit = directive->size == LONG_SIZE ? sizeof(wchar_t) : 1;
    char *bytes = directive->allocates ? NULL : directive->place;
    size_t count = 0, room = 0;
    for (int ends = 0; !ends; count++) {
        int next = peek(scan);
        ends = next == EOF || (conversion == 's' ? is_space(next) : conversion == '[' && !is_in_set(directive->set, next));
        if (ends && (!count || conversion == 'c')) break;
        next = ends ? 0 : take(scan);
        if (directive->skips) continue;
        if (directive->allocates && count == room) {
            char *larger = realloc(bytes, unit * (room = 2 * room + 32));
            if (!larger) return free(bytes), 0;
            *(char **)directive->place = bytes = larger;
        }
        if (unit > 1) ((wchar_t *)bytes)[count] = next;
        else if (next > UCHAR_MAX) return fail(EILSEQ), 0;
        else bytes[count] = next;
    }
    return conversion == 'c' ? !scan->width : count > 0;
}

static int read_count(struct text *format) {
    int count = 0;
    for (; digit_of(letter(format)) < 10; format->at++) count = smaller(10 * count + letter(format) - '0', INT_MAX / 11);
    return count;
}

/* Returns the width, or 0 for none. `position` is set for a numbered argument. */
static int read_directive(struct text *format, struct directive *directive, int *position) {
    size_t start = format->at;
    *position = read_count(format);
    if (!skips_letter(format, '$')) *position = 0, format->at = start;
    directive->skips = skips_letter(format, '*');
    int width = read_count(format);
    directive->allocates = skips_letter(format, 'm');
    if (skips_letter(format, 'h')) directive->size = skips_letter(format, 'h') ? CHAR_SIZE : SHORT_SIZE;
    else if (skips_letter(format, 'l')) directive->size = skips_letter(format, 'l') ? LONG_LONG_SIZE : LONG_SIZE;
    else if (skips_letter(format, 'j') || skips_letter(format, 'q')) directive->size = LONG_LONG_SIZE;
    else if (skips_letter(format, 'L')) directive->size = LONG_DOUBLE_SIZE;
    else directive->size = INT_SIZE, (void)(skips_letter(format, 'z') || skips_letter(format, 't'));
    if ((directive->conversion = letter(format))) format->at++;
    if (directive->conversion != '[') return width;
    directive->set = *format;
    skips_letter(format, '^');
    skips_letter(format, ']');
    while (letter(format) && letter(format) != ']') format->at++;
    if (!skips_letter(format, ']')) directive->conversion = 0;
    return width;
}

static int convert(struct scan *scan, const struct directive *directive) {
    switch (directive->conversion) {
    case 'd': case 'i': case 'o': case 'u': case 'x': case 'X': case 'p': return scan_integer(scan, directive);
    case 'a': case 'e': case 'f': case 'g': case 'A': case 'E': case 'F': case 'G': return scan_real(scan, directive);
    case 'c': case 's': case '[': return scan_text(scan, directive);
    default: return directive->conversion == '%' && takes(scan, '%');
    }
}

static int scan_all(FILE *file, const void *input, const void *letters, int wide, va_list list) {
    struct scan scan = {file, {input, wide}, NOTHING};
    struct text format = {letters, wide};
    int stored = 0, ran_out = 0;
    va_list next;
    va_copy(next, list);
    for (int wanted; (wanted = letter(&format));) {
        format.at++;
        scan.width = INT_MAX;
        if (is_space(wanted)) {
            skip_space(&scan);
            continue;
        }
        if (wanted != '%') {
            if ((ran_out = peek(&scan) == EOF) || !takes(&scan, wanted)) break;
            continue;
        }
        struct directive directive;
        int position, width = read_directive(&format, &directive, &position), conversion = directive.conversion;
        if (position) va_copy(next, list);
        while (position-- > 1) va_arg(next, void *);
        if (!(directive.skips |= conversion == '%' || !conversion)) directive.place = va_arg(next, void *);
        if (conversion == 'n') {
            store_integer(&directive, scan.input.at);
            continue;
        }
        if (conversion != 'c' && conversion != '[') skip_space(&scan);
        scan.width = width ?: conversion == 'c' ? 1 : INT_MAX;
        if ((ran_out = peek(&scan) == EOF) || !convert(&scan, &directive)) break;
        stored += !directive.skips;
    }
    if (file && scan.ahead >= 0) ungetc(scan.ahead, file);
    return ran_out && !stored ? EOF : stored;
}

static int scan_wide(FILE *file, const wchar_t *format, va_list list) { return scan_all(orient(file, WIDE), NULL, format, 1, list); }

LIBRARY int vfscanf(FILE *file, const char *format, va_list list) { return scan_all(file, NULL, format, 0, list); }
LIBRARY int vsscanf(const char *text, const char *format, va_list list) { return scan_all(NULL, text, format, 0, list); }
LIBRARY int sscanf(const char *text, const char *format, ...) { return WITH_LIST(format, scan_all(NULL, text, format, 0, list)); }
LIBRARY int vfwscanf(FILE *file, const wchar_t *format, va_list list) { return scan_wide(file, format, list); }
LIBRARY int vwscanf(const wchar_t *format, va_list list) { return scan_wide(stdin, format, list); }
LIBRARY int vswscanf(const wchar_t *text, const wchar_t *format, va_list list) { return scan_all(NULL, text, format, 1, list); }
LIBRARY int fwscanf(FILE *file, const wchar_t *format, ...) { return WITH_LIST(format, scan_wide(file, format, list)); }
LIBRARY int wscanf(const wchar_t *format, ...) { return WITH_LIST(format, scan_wide(stdin, format, list)); }
LIBRARY int swscanf(const wchar_t *text, const wchar_t *format, ...) { return WITH_LIST(format, scan_all(NULL, text, format, 1, list)); }
