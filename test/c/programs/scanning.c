/* Prints what strtod, strtol and scanf make of text, for comparing with the host's library. */
#include "show.h"
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <wchar.h>

#define COUNT(array) (sizeof array / sizeof *array)

static void show_real(const char *text) {
    char *end;
    errno = 0;
    double real = strtod(text, &end);
    printf("%.40s: %a %d %s", text, real, (int)(end - text), error_name(errno));
    errno = 0;
    float small = strtof(text, &end);
    printf(" %a %d %s\n", small, (int)(end - text), error_name(errno));
}

static void reals(void) {
    const char *texts[] = {
        "", " ", "-", ".", "-.e1", "0", "-0", " +1.5x", "1e", "1e+", "1.e2", ".5", "-0x", "0x.", "0x.p1", "0x1p", "0X1.8P-1",
        "0xa.8", "0x1p-1074", "0x1p-1075", "0x1.8p-1075", "0x1.fffffffffffff8p1023", "0x1.00000000000008p0",
        "0x1.000000000000080000000001p0", "inf", "-INFINITY", "infinit", "in", "nan", "-NaN(", "nan()x", "nan(a b)", "1e308",
        "1.7976931348623158e308", "1.7976931348623159e308", "1e309", "4.9e-324", "2.4703282292062327e-324",
        "2.4703282292062328e-324", "1e-400", "2.2250738585072011e-308", "2.2250738585072014e-308", "1e99999999999",
        "0e99999999999", "1e-99999999999", "9007199254740993", "9007199254740993.00000000000000000000001",
        "9007199254740995", "1e23", "8.5e22", "0.1", "16777217", "1.00000005960464477539062501", "3.4028235677973366e38",
        "7e-46", "123456789012345678901234567890", "0.000000000000000000000000000000001e33", "00001.2500"};
    for (unsigned i = 0; i < COUNT(texts); i++) show_real(texts[i]);

    static char text[1300];
    unsigned seed = 7;
    for (int i = 0; i < 60; i++) {
        int length = 0, digits = 1 + (seed >> 9) % (i % 20 ? 22 : 1200);
        while (length < digits) text[length++] = '0' + ((seed = seed * 1103515245 + 12345) >> 16) % 10;
        sprintf(text + length, "e%d", (int)((seed >> 5) % (i % 2 ? 640 : 60)) - (i % 2 ? 320 : 30) - digits);
        show_real(text);
    }
    /* Half way between two doubles, and then a digit far out. */
    int length = sprintf(text, "%.1100f", 0x1p-1000);
    show_real(text);
    strcpy(text, "1.00000000000000011102230246251565404236316680908203125");
    memset(text + 55, '0', 1200);
    show_real(text);
    text[1254] = '1';
    show_real(text);
    printf("%d %d %d %d\n", length, strtold("0.1", NULL) == 0.1L, strtold("1e4932", NULL) == 1e4932L, strtold("-3.7e-4940", NULL) == -3.7e-4940L);
    wchar_t *end;
    printf("%a %a %d\n", atof("1e23"), wcstod(L" 0x1.8p1z", &end), wcstold(L"0.3", NULL) == 0.3L);
    printf("%ls\n", end);
}

static void integers(void) {
    const char *texts[] = {"", "-", " +12a", "0x", "0xg", "-0x1F", "017", "08", "zZ", "-1", "0b1", "9223372036854775807",
                           "9223372036854775808", "-9223372036854775808", "-9223372036854775809", "18446744073709551615",
                           "18446744073709551616", "-18446744073709551616", "+-1", "\xa0" "1"};
    const int bases[] = {0, 10, 16, 36};
    for (unsigned i = 0; i < COUNT(texts) * COUNT(bases); i++) {
        const char *text = texts[i / COUNT(bases)];
        int base = bases[i % COUNT(bases)];
        char *end;
        errno = 0;
        long long number = strtoll(text, &end, base);
        printf("%s in %d: %lld %d %s", text, base, number, (int)(end - text), error_name(errno));
        errno = 0;
        uintmax_t natural = strtoumax(text, &end, base);
        printf(" %ju %d %s", natural, (int)(end - text), error_name(errno));
        errno = 0;
        long own = strtol(text, &end, base);
        printf(" %d\n", own == (number > LONG_MAX ? LONG_MAX : number < LONG_MIN ? LONG_MIN : number) && (own == number || errno == ERANGE));
    }
    SHOW(strtol("1", NULL, 1) - 1);
    SHOW(strtoul("-1", NULL, 10) == ULONG_MAX);
    SHOW(wcstol(L"-0x1f", NULL, 0) + 40);
}

static void scan(const char *text, const char *format) {
    union { unsigned char bytes[24]; long long aligned; } first = {0}, second = {0};
    FILE *file = tmpfile();
    fputs(text, file);
    rewind(file);
    int count = fscanf(file, format, &first, &second);
    printf("'%s' by '%s': %d %d, then %d;", text, format, count, sscanf(text, format, &first, &second), getc(file));
    for (int i = 0; i < 24; i++) printf(" %x", i < 16 ? first.bytes[i] : second.bytes[i - 16]);
    putchar('\n');
    fclose(file);
}

static void scanning(void) {
    const char *cases[][2] = {
        {"", "%d"}, {"  ", "%d"}, {"", " "}, {"x", "%d"}, {"-", "%d"}, {"12 34", "%d%d"}, {"12", "%d%d"}, {"12345", "%2d%2hd"},
        {"-300,-1", "%hhd,%hu"}, {"0x1f 017", "%i%i"}, {"0 -0x10", "%x %llx"}, {"778", "%o%d"}, {"-9000000000", "%lld"},
        {"9000000000", "%ju"}, {"1 2", "%*d%d"}, {"1", "%*d%d"}, {"", "%*d"}, {" 1", "%n%*d%hhn"}, {"a b", "%c%c"}, {"a b", "%c %c"},
        {"abcdef", "%3c%2s"}, {" one\ttwo ", "%s%s"}, {"abc]d", "%[]a-c]%c"}, {"a-z", "%[a-]%[^]]"}, {"line one\nx", "%[^\n]%*c%c"},
        {"xyz", "%[a-c]"}, {"", "%[a]"}, {"aaaa", "%2[a]%[a]"}, {"5 % 6", "%d%%%d"}, {"5;6", "%d,%d"}, {"a", "ab%d"}, {"a1", "a %d"},
        {"1.5 -2e3", "%f%lf"}, {"0x1.8p1,.5", "%la,%G"}, {"inf nan", "%lf %f"}, {"INFINITYx", "%lf%c"}, {"1.2345", "%3lf%d"},
        {".", "%f"}, {"0.1000000000000000055511151231257827", "%le"}, {"1e23", "%lf"}, {"1 2", "%2$d %1$d"}, {"ab c", "%ls %lc"},
        {"ab", "%2l[a-z]"}, {"+7-8", "%u%d"}, {"000000000000000000000000000000000000000000000000000000000000000000000000012", "%d"}};
    for (unsigned i = 0; i < COUNT(cases); i++) scan(cases[i][0], cases[i][1]);
    char text[32], *made;
    void *pointer;
    long double real;
    size_t size;
    sprintf(text, "%p", (void *)0x1234);
    SHOW(sscanf(text, "%p", &pointer) == 1 && pointer == (void *)0x1234);
    SHOW(sscanf("0.1 7", "%Lf %zu", &real, &size) == 2 && real == 0.1L && size == 7);
    SHOW(sscanf("allocated text", "%ms", &made) == 1 && !strcmp(made, "allocated"));
}

int main(void) {
    reals();
    integers();
    scanning();
}
