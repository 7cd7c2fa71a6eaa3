/* Every function of string.h, and qsort, on objects of exact size and at every alignment. Prints "ok". */
#define _GNU_SOURCE
#include "check.h"
#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <strings.h>

/* `size` bytes that end where their object does. */
OPAQUE static char *room(int offset, int size) { return (char *)malloc(offset + size) + offset; }

OPAQUE static char *letters(int offset, int length) {
    char *text = room(offset, length + 1);
    for (int i = 0; i < length; i++) text[i] = 'a' + i % 26;
    text[length] = 0;
    return text;
}

OPAQUE static int are_letters(const char *text, int length) {
    for (int i = 0; i < length; i++) {
        if (text[i] != 'a' + i % 26) return 0;
    }
    return 1;
}

static void copies(const char *text, int n, int offset) {
    char *bare = room(offset, n), *to = room(offset, n + 1);
#define COPIES(call, result, at, length) CHECK(memset(at, '?', length) == at && call == result && are_letters(at, n))
    COPIES(memcpy(bare, text, n), bare, bare, n);
    COPIES(memmove(bare, text, n), bare, bare, n);
    COPIES(mempcpy(bare, text, n), bare + n, bare, n);
    COPIES(strncpy(bare, text, n), bare, bare, n);
    COPIES(stpncpy(bare, text, n), bare + n, bare, n);
    COPIES(memccpy(to, text, 0, n + 1), to + n + 1, to, n + 1);
    COPIES(strcpy(to, text), to, to, n + 1);
    COPIES(stpcpy(to, text), to + n, to, n + 1);
    COPIES(strlcpy(to, text, n + 1), n, to, n + 1);
    COPIES(strxfrm(to, text, n + 1), n, to, n + 1);
    COPIES(strcat(strcpy(to, ""), text), to, to, n + 1);
    COPIES(strncat(strcpy(to, ""), bare, n), to, to, n + 1);
    COPIES(strlcat(strcpy(to, ""), text, n + 1), n, to, n + 1);
    CHECK(strcmp(strdup(text), text) == 0 && strcmp(strndup(bare, n), text) == 0);
    CHECK(memcmp(bare, text, n) == 0 && bcmp(bare, text, n) == 0 && strncmp(bare, text, n) == 0);
    CHECK(timingsafe_bcmp(bare, text, n) == 0 && timingsafe_memcmp(bare, text, n) == 0);
    CHECK(strcoll(to, text) == 0 && strverscmp(to, text) == 0);
    CHECK(strcasecmp(strupr(to), text) == 0 && strncasecmp(to, bare, n) == 0 && strcmp(strlwr(to), text) == 0);
    for (int at = n - 1; at >= 0 && at >= n - 5; at--) {
        to[at] = (char)0xf0;
        CHECK(memcmp(to, text, n) > 0 && memcmp(text, to, n) < 0 && strcmp(to, text) > 0 && strncmp(text, to, n) < 0);
        to[at] = 1;
    }
    bzero(to, n + 1);
    bcopy(text, to, n);
    CHECK(strcmp(to, text) == 0);
    explicit_bzero(bare, n);
    CHECK(n == 0 || (bare[0] == 0 && bare[n - 1] == 0));
}

static void searches(char *text, int n) {
    char *bare = memcpy(room(n % 4, n), text, n), *next = text;
    CHECK(strlen(text) == n && strnlen(bare, n) == n && strnlen(text, 99) == n);
    CHECK(!memchr(bare, '!', n) && !memrchr(bare, '!', n) && rawmemchr(text, 0) == text + n);
    CHECK(!strchr(text, '!') && !strrchr(text, '!') && strchr(text, 0) == text + n && strchrnul(text, '!') == text + n);
    CHECK(!index(text, '!') && !rindex(text, '!') && !strpbrk(text, "!?"));
    CHECK(strcspn(text, "!") == n && strspn(text, text) == n);
    CHECK(!strstr(text, "a!") && !strcasestr(text, "A!") && !strnstr(bare, "a!", n) && !memmem(bare, n, "a!", 2));
    CHECK(strstr(text, text) == text && memmem(bare, n, text, n) == bare && basename(text) == text);
    CHECK(strsep(&next, "!") == text && !next);
    if (n == 0) return;
    CHECK(strtok(text, "!") == text && !strtok(NULL, "!") && strtok_r(text, "!", &next) == text);
    CHECK(strrchr(text, text[n - 1]) == text + n - 1 && memrchr(bare, text[n - 1], n) == bare + n - 1);
}

static void overlaps(int n, int offset, int gap) {
    char *text = room(offset, n + gap);
    memcpy(text, letters(0, n), n);
    CHECK(are_letters(memmove(text + gap, text, n), n));
    CHECK(are_letters(memmove(text, text + gap, n), n));
}

struct entry {
    int key;
    const int *value;
    char tail;
};

static int by_key(const void *a, const void *b) { return *((struct entry *)a)->value - *((struct entry *)b)->value; }
static int by_first_byte(const void *a, const void *b) { return *(unsigned char *)a - *(unsigned char *)b; }
static int by_sign(const void *a, const void *b, void *sign) { return *(int *)sign * by_key(a, b); }

static void pointers_stay_whole(void) {
    enum { COUNT = 50 };
    static int values[COUNT];
    struct entry *entries = calloc(COUNT, sizeof *entries), copy[COUNT];
    for (int i = 0; i < COUNT; i++) {
        values[i] = i * 37 % COUNT;
        entries[i].value = &values[i];
    }
    /* Starts and ends inside a word. */
    memset(copy, 0, sizeof copy);
    mempcpy((char *)copy + 1, (char *)entries + 1, sizeof copy - 3);
    CHECK(memcmp(copy, entries, sizeof copy) == 0 && memcmp(copy, entries + 1, sizeof *copy) < 0);
    memmove(copy + 1, copy, sizeof copy - sizeof *copy);
    CHECK(*copy[2].value == 37);
    entries = realloc(entries, 2 * sizeof copy);
    qsort(entries, COUNT, sizeof *entries, by_key);
    for (int i = 0; i < COUNT; i++) CHECK(*entries[i].value == i);
    CHECK(bsearch(&copy[2], entries, COUNT, sizeof *entries, by_key) == entries + 37);
    qsort_r(entries, COUNT, sizeof *entries, by_sign, &(int){-1});
    CHECK(*entries[0].value == COUNT - 1 && *entries[COUNT - 1].value == 0);
}

static void sorts(int count, int size, int offset) {
    unsigned char *all = (unsigned char *)room(offset, count * size);
    int sum = 0;
    for (int i = 0; i < count; i++) sum += *(unsigned char *)memset(all + i * size, rand() % 20, size);
    qsort(all, count, size, by_first_byte);
    for (int i = 0; i < count; i++) {
        CHECK(all[i * size] == all[i * size + size - 1] && (i == 0 || all[i * size - 1] <= all[i * size]));
        sum -= all[i * size];
    }
    CHECK(sum == 0);
}

/* Decides each item's rank as late as it can, which makes any plain quicksort take quadratic time. */
enum { ITEMS = 400, UNDECIDED = ITEMS };
static int ranks[ITEMS], decided, likely_pivot, comparisons;

static int spiteful(const void *first, const void *second) {
    int a = *(const int *)first, b = *(const int *)second;
    comparisons++;
    if (ranks[a] == UNDECIDED && ranks[b] == UNDECIDED) ranks[a == likely_pivot ? a : b] = decided++;
    if (ranks[a] == UNDECIDED) likely_pivot = a;
    else if (ranks[b] == UNDECIDED) likely_pivot = b;
    return ranks[a] - ranks[b];
}

static void worst_case(void) {
    int items[ITEMS];
    for (int i = 0; i < ITEMS; i++) ranks[items[i] = i] = UNDECIDED;
    qsort(items, ITEMS, sizeof *items, spiteful);
    for (int i = 1; i < ITEMS; i++) CHECK(ranks[items[i - 1]] <= ranks[items[i]]);
    CHECK(comparisons < 40 * ITEMS);
}

static void messages(void) {
    char *buffer = room(1, 17), *to = room(3, 3);
    locale_t locale = newlocale(LC_ALL_MASK, "C", 0);
    CHECK(strcmp(strerror(ENOMEM), "Not enough space") == 0 && strcmp(strerror_r(ENOMEM, buffer, 17), strerror(ENOMEM)) == 0);
    CHECK(strerror_l(ENOMEM, locale) == strerror(ENOMEM) && strlen(strsignal(SIGINT)) > 0);
    CHECK(strxfrm_l(to, "ab", 3, locale) == 2 && strcoll_l(to, "ab", locale) == 0);
}

int main(void) {
    static const int lengths[] = {0, 1, 2, 3, 4, 5, 7, 8, 9, 14, 35, 41};
    for (int i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        for (int from = 0, n = lengths[i]; from < 4; from++) {
            searches(letters(from, n), n);
            for (int to = 0; to < 4; to++) copies(letters(from, n), n, to), overlaps(n, from, to + 1);
            sorts(n, 1 + (i + from) % 8, from);
        }
    }
    pointers_stay_whole();
    worst_case();
    messages();
    puts("ok");
}
