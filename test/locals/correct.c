// Correct C that comes close to the edges of its locals.
#include "checksum.h"

OPAQUE void ends(void) {
    char first[16], second[16], third[4];
    int grid[3][4], scalar = 7;
    TOUCH(first), TOUCH(second), TOUCH(third), TOUCH(grid);
    add_back(first + 16, 16), add_back(&second[16], 16), add_back(third + sizeof third, 4);
    add_back((char *)(&second + 1), 16), add_back((char *)&grid[3], sizeof grid);
    add_between(&scalar, &scalar + 1), add_between(grid[2], grid[2] + 4);
    for (int i = 1; i <= 16; i++) note(first[i - 1] + second[16 - i] + *(first + i - 1) + (second + 16)[-i]);
    for (int i = -4; i < 0; i++) note(third[i + 4] + grid[2][i + 4] + grid[(i + 4) / 2][3]);
    for (int i = 100; i < 116; i++) note(first[i - 100] + *(&second[i - 100]));
}

OPAQUE int key_of(struct link *link) { return ((struct item *)((char *)link - offsetof(struct item, link)))->key; }
OPAQUE void members(int i) {
    struct item one = {1, {0}}, many[3] = {{2, {&one.link}}, {3, {&many[0].link}}, {4, {&many[1].link}}};
    for (struct link *link = &many[i].link; link; link = link->next) note(key_of(link));
    note(key_of(&one.link) + key_of(&many[1].link));
    union { int word; char bytes[4]; short halves[2]; } both = {0x01020304};
    note(both.bytes[i] + both.halves[i - 1]), add(&both.bytes[0], 4);
    struct { unsigned low : 3, high : 20; char after; } bits[2] = {{1, 2, 3}, {4, 5, 6}};
    bits[i - 1].high += 9, note(bits[1].high + bits[i - 1].after);
}

OPAQUE struct wide make_wide(int seed) { struct wide made = {seed, "twelve chars", seed}; return made; }
OPAQUE struct huge make_huge(int seed) { struct huge made = {{seed}}; made.cells[1499] = seed; return made; }
OPAQUE struct pair make_pair(int seed) { return (struct pair){seed, seed + 1}; }
OPAQUE void take(struct wide wide, struct pair pair, int a, int b, int c, int d, struct pair split, int e, struct wide last) {
    add(wide.text, 13), add(&pair, 8), add(&a, 4), add(&split, 8), add(&e, 4), add(last.text, 13);
    note(b + c + d), TOUCH(split), TOUCH(e), TOUCH(pair);
}
OPAQUE void take_huge(struct huge huge, int i) { note(huge.cells[i]), add(&huge, sizeof huge); }
OPAQUE void by_value(int i) {
    struct wide kept = make_wide(1), copy;
    take(kept, make_pair(2), 3, 4, 5, 6, (struct pair){7, 8}, 9, make_wide(10));
    take(copy = kept, (struct pair){1, 2}, 3, 4, 5, 6, make_pair(i), 9, (struct wide){1, "literal", 2});
    note(make_wide(3).text[i] + (i ? kept : copy).text[i] + make_huge(4).cells[i * 1499 / 2]);
    take_huge(make_huge(5), 1499);
    add(make_wide(4).text, 13);
}

OPAQUE void add_list(int count, va_list list) {
    va_list again;
    va_copy(again, list);
    for (int i = 0; i < count; i++) note(va_arg(list, int));
    note(va_arg(list, double) + va_arg(list, struct wide).head), note(va_arg(again, int));
    va_end(again);
}
OPAQUE void variadic(int count, ...) {
    char before[3];
    va_list list;
    TOUCH(before), add(&count, 4);
    va_start(list, count), add_list(count, list), va_end(list);
}

OPAQUE void leap(jmp_buf back, int *cell) { char own[9]; TOUCH(own), *cell += 1, longjmp(back, 1); }
OPAQUE void jumps(void) {
    jmp_buf back;
    static int *kept;
    {
        int cell[2] = {1, 2};
        kept = cell;
        if (!setjmp(back)) {
            int inner[2] = {3, 4};
            leap(back, inner + 1);
        }
        note(kept[1]);
    }
}

OPAQUE void movable(int n) {
    char fixed[5], *kept = 0;
    for (int round = 1; round <= n; round++) {
        char bytes[round];
        int words[round], table[round][n];
        long long longs[round];
        TOUCH(bytes), TOUCH(words), TOUCH(table), TOUCH(longs);
        note(bytes[round - 1] + table[round - 1][n - 1]), add_back(bytes + round, round);
    }
    for (int round = 1; round <= n; round++) {
        char *block = alloca(round);
        fill(block, round);
        if (kept) add(kept, round - 1);
        kept = block;
    }
    char *constant = alloca(21);
    _Alignas(64) char aligned[10];
    _Alignas(32) int other = 5;
    fill(constant, 21), add(constant, 21), TOUCH(fixed), TOUCH(aligned), TOUCH(other), note(aligned[n]);
}

OPAQUE void large(int i) {
    char low[3000], middle[4096];
    int scalar = 1;
    short top[5], page[2048];
    char rest[70001];
    TOUCH(low), TOUCH(middle), TOUCH(scalar), TOUCH(top), TOUCH(page), TOUCH(rest);
    note(low[i] + middle[4095 - i] + top[i] + page[2047] + page[i + 2000] + rest[70000] + rest[i + 69000]);
    add_back(middle + 4096, 8), add_back(&rest[70001], 8), add_back(&low[i], i), add(&rest[4096 * i], 4);
}

static void release(int **cell) { note(**cell); }
OPAQUE void blocks(int n) {
    int *kept = 0, again = 0;
    for (int i = 0, counter[1] = {0}; kept = counter, *kept < n; ++*kept) {
        int fresh[2] = {i, 1};
        if (*kept == 1) continue;
        add(fresh, 8);
    }
    {
        int early[1];
    back:
        if (again) note(*kept);
        early[0] = 5, kept = early;
        if (!again++) goto back;
    }
    switch (n) {
        int shared[2];
    case 1:
    default: kept = shared, fill(kept, 8); // falls through
    case 2: fill(shared, 8), note(shared[1]);
    }
    note(({ int inside[3] = {1, 2, 3}; add(inside, 12); inside[n & 1]; }));
    {
        int owned = 4, *guard __attribute__((cleanup(release))) = &owned;
        if (n) return;
    }
}

OPAQUE void literals(int n) {
    int *first = (int[]){1, 2, 3}, *second = (int[]){4, n};
    struct pair *pair = &(struct pair){n, 6};
    char *text = (char[9]){"text"};
    add(first, 12), add(second, 8), add(pair, 8), add(text, 9), add(&(int){n}, 4);
    add_back((char[]){1, 2, 3} + 3, 3), add(&(struct wide){1, "member", 2}.text, 13), note((int[]){7, 8, 9}[n]);
    int *inner = &(int[]){1, 2, 3, 4}[2], *member = &(struct pair){1, 2}.y;
    note(inner[-2] + inner[1] + *(int *)((char *)member - offsetof(struct pair, y)));
    if (n) first = (int[]){n, n}, note(first[1]);
    for (int *cell = (int[]){3, 2, 1, 0}; *cell; cell++) note(*cell);
    int **nested = (int *[]){(int[]){1, 2}, (int[]){3, 4, 5}};
    note(nested[0][1] + nested[1][2]);
}

static int by_target(const void *a, const void *b) { return **(int *const *)a - **(int *const *)b; }
OPAQUE void travels(void) {
    int a = 3, b = 1, c = 2, *order[] = {&a, &b, &c}, **heap = malloc(sizeof order);
    qsort(order, 3, sizeof *order, by_target);
    memcpy(heap, order, sizeof order);
    for (int i = 0; i < 3; i++) note(*heap[i]);
    free(heap);
    char room[40];
    int *aligned = (int *)(((uintptr_t)room + 15) & ~(uintptr_t)15);
    fill(aligned, 24), note(*(int *)(((uintptr_t)aligned | 1) & ~(uintptr_t)1));
    double _Complex z = a;
    add(&__imag__ z, 8), add(&z, 16), add(&(&a)[0], 4), add(same(1) ? &b : &c, 4);
}

struct line { _Alignas(64) char bytes[63]; };
struct page { _Alignas(64) char bytes[4096]; };
OPAQUE struct line make_line(void) { return (struct line){"line"}; }
OPAQUE void aligned_temporaries(int i) {
    struct line named[2] = {{"named"}};
    add(&named, 63), add(&(struct line){"literal"}, 63), note(make_line().bytes[i]);
}
OPAQUE void large_aligned_temporaries(void) {
    struct page named[2] = {{"named"}};
    add(&named, 64), add(&(struct page){"literal"}, 64);
}

OPAQUE void shadows(void) {
    int name[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    {
        note(name[7]);
        int name[1] = {9};
        note(name[0]);
    }
    {
        static int name[20];
        struct { struct { char inner[3]; }; } outer = {{"ab"}};
        note(name[19] + outer.inner[2]);
    }
}

OPAQUE void nested(int n) {
    int first[3] = {1, 2, 3}, second = 4;
    int sum(int i) { return first[i] + second; }
    note(sum(n)), add(first, 12);
}

int main(void) {
    for (int round = 0; round < 3; round++) {
        ends(), members(2), by_value(2), jumps(), movable(9), large(3), blocks(3), literals(2), travels(), nested(2);
        shadows(), aligned_temporaries(2), large_aligned_temporaries();
        variadic(10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 2.5, make_wide(1)), variadic(1, 1, 2.5, make_wide(2));
        printf("%u\n", total);
    }
}
