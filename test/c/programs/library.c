/* The rest of the runtime, and a tour of picolibc. Takes two arguments and reads two lines. */
#define _GNU_SOURCE
#include "check.h"
#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <regex.h>
#include <search.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <time.h>
#include <wchar.h>

static char order[4];

__attribute__((constructor(200))) static void second(void) { strcat(order, "b"); }
__attribute__((constructor(101))) static void first(void) { strcat(order, "a"); }
__attribute__((destructor)) static void destructor(void) { puts("destructor"); }
static void early(void) { puts("registered first"); }
static void late(void) { puts("registered last"); }

static void heap(void) {
    volatile size_t absurd = SIZE_MAX - 8;
    errno = 0;
    CHECK(!malloc(absurd) && errno == ENOMEM && !calloc(absurd / 2, 4) && !aligned_alloc(24, 24));
    char *aligned = aligned_alloc(256, 256), *grown = NULL;
    void *other;
    CHECK(posix_memalign(&other, 64, 5) == 0);
    for (int size = 1; size < 3000; size += size / 2 + 1) {
        grown = realloc(grown, size);
        CHECK(size == 1 || grown[0] == 'g');
        memset(grown, 'g', size);
        free(memset(malloc(size), 1, size));
        char *zeros = calloc(size, 1);
        CHECK(zeros[0] == 0 && zeros[size - 1] == 0);
    }
    CHECK(!realloc(grown, absurd) && grown[0] == 'g');
    CHECK((uintptr_t)aligned % 256 == 0 && (uintptr_t)other % 64 == 0 && malloc(0));
    free(aligned);
    free(NULL);
}

OPAQUE static void descend(jmp_buf target, int depth, int value) {
    volatile char own[depth + 1];
    own[depth] = 0;
    if (depth == 0) longjmp(target, value);
    descend(target, depth - 1, value + own[depth]);
    own[0] = 1;
}

OPAQUE static int caught(int depth, int value) {
    jmp_buf here;
    switch (setjmp(here)) {
    case 0: descend(here, depth, value);
    case 1: return depth + 1000;
    default: return depth + value;
    }
}

static void jumps(void) {
    static jmp_buf again;
    volatile int rounds = 0;
    setjmp(again);
    if (++rounds < 300) longjmp(again, 1);
    CHECK(caught(5, 70) == 75 && caught(0, 0) == 1000 && rounds == 300);
}

static volatile sig_atomic_t raised;
static void handler(int number) { raised = number; }
static int by_text(const void *a, const void *b) { return strcmp(a, b); }

static void formats(void) {
    char text[80], word[6], *end, *made;
    long long large;
    double real;
    snprintf(text, sizeof text, "%-4s|%+d|%#x|%lld|%.3f|%g|%c|%zu", "ab", 5, 255, 1LL << 40, 2.0 / 3, 1e-9, 'z', sizeof text);
    CHECK(strcmp(text, "ab  |+5|0xff|1099511627776|0.667|1e-09|z|80") == 0);
    CHECK(sscanf("hello 123456789012 -2.5e3", "%5s %lld %lf", word, &large, &real) == 3);
    CHECK(strcmp(word, "hello") == 0 && large == 123456789012 && real == -2500);
    CHECK(asprintf(&made, "%s %d", word, 12345) == 11 && strcmp(made, "hello 12345") == 0);
    CHECK(strtod("1.5x", &end) == 1.5 && *end == 'x' && strtod("infinity", NULL) > 1e308 && atoi(" -12") == -12);
    errno = 0;
    CHECK(strtol("99999999999", NULL, 10) == INT32_MAX && errno == ERANGE);
    CHECK(isalpha(word[0]) && !isalpha(EOF) && toupper(word[1]) == 'E' && *localeconv()->decimal_point == '.');

    time_t moment = 1000000000;
    strftime(text, sizeof text, "%a %d %B %Y %T", gmtime(&moment));
    CHECK(strcmp(text, "Sun 09 September 2001 01:46:40") == 0 && mktime(localtime(&moment)) == moment);
    CHECK(strcmp(ctime(&moment), "Sun Sep  9 01:46:40 2001\n") == 0);
    wchar_t wide[6];
    CHECK(mbstowcs(wide, word, 6) == 5 && wcscmp(wide, L"hello") == 0);

    regex_t pattern;
    regmatch_t match[2];
    CHECK(regcomp(&pattern, "e([k-m]+)o$", REG_EXTENDED) == 0 && regexec(&pattern, word, 2, match, 0) == 0 && match[1].rm_so == 2);
    regfree(&pattern);
    void *tree = NULL;
    CHECK(tsearch("b", &tree, by_text) && tsearch("a", &tree, by_text) && tfind("a", &tree, by_text));
    CHECK(!getenv("HOME") && setenv("KEY", "value", 1) == 0 && strcmp(getenv("KEY"), "value") == 0);
    CHECK(!fopen("notes.txt", "r") && errno == ENOENT);
    signal(SIGINT, handler);
    CHECK(raise(SIGINT) == 0 && raised == SIGINT);
}

int main(int argc, char **argv) {
    char line[20];
    int number;
    clock_t start = clock();
    atexit(early);
    atexit(late);
    heap();
    jumps();
    formats();
    CHECK(strcmp(order, "ab") == 0 && clock() != start && argc == 3 && !argv[3]);
    CHECK(fgets(line, sizeof line, stdin) && scanf("%d", &number) == 1 && getchar() == '\n' && getchar() == EOF && feof(stdin));
    printf("%s|%s|%d|%s", argv[1], argv[2], number, line);
    fputs("to stderr\n", stderr);
    CHECK(fflush(NULL) == 0);
    return 3;
}
