/* Each kind of value, and each kind of place, that the debugger shows. Tests stop at the named functions. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#define OPAQUE __attribute__((noipa))

enum colour { RED = -1, GREEN = 4 };
struct node {
    int value;
    struct node *next;
    char name[3];
    signed bits : 5;
    unsigned more : 12;
    union { short half; unsigned char bytes[2]; };
};
struct __attribute__((packed)) tight { char tag; int number; };
struct large { int words[5]; };

unsigned long long huge = -1ull;
_Thread_local int own = 6;
double ratio = 1.5;
struct node *head;
unsigned mask = 4000000000; unsigned char octets[3] = {0, 1, 200}; const char *loud = "\e[1m";
OPAQUE void keep(const volatile void *pointer) {}

OPAQUE void push(int value) {
    struct node *cell = malloc(sizeof *cell);
    *cell = (struct node){value, head, "a\e", -3, 4000, {-2}};
    head = cell;
}

OPAQUE int many(int a, int b, int c, int d, int e, int f, struct large large, long long wide, const char *tenth) {
    return a + b + c + d + e + f + large.words[4] + wide + *tenth;
}

OPAQUE int sized(int count) {
    int row[count];
    for (int i = 0; i < count; i++) row[i] = 10 * i;
    keep(row);
    return row[1];
}

static inline int inlined(int given) {
    keep(&huge);
    return given + 1;
}

OPAQUE int *escape(void) {
    int local = 1, *volatile address = &local;
    return address;
}

int main(void) {
    int grid[2][2] = {{1, 2}, {3, -4}}, s1 = 77;
    char text[8] = "hi\n";
    float tenth = 0.1f;
    bool done = true;
    enum colour colour = RED;
    struct tight tight = {'t', 0x12345678};
    static int calls = 9;
    int *gone = escape();
    keep(grid), keep(&s1), keep(text), keep(&tenth), keep(&done), keep(&colour), keep(&tight), keep(&calls), keep(&gone);
    keep(malloc(64)), keep(&own);
    for (int i = 1; i <= 3; i++) push(i);
    head->next->value = many(1, 2, 3, 4, 5, 6, (struct large){{1, 2, 3, 4, 5}}, -(1ll << 40), "ten");
    ratio = lgamma(ratio) > 0 ? 0 : 2.5;
    s1 = sized(3) + inlined(s1);
    huge--, mask++, tenth = 2, colour = GREEN, keep(&tenth), keep(&colour), keep(octets), keep(loud), free(head);
    return strlen(head->name);
}
