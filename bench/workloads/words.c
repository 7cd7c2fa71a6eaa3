/* The C library: formatting, sorting and comparing strings. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT 2000
static char texts[COUNT][16];
static char *order[COUNT];

static int by_text(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

int main(void) {
    unsigned state = 7, sum = 0;
    for (int round = 0; round < 250; round++) {
        for (int index = 0; index < COUNT; index++) {
            state = state * 1103515245 + 12345;
            snprintf(order[index] = texts[index], sizeof texts[index], "%c%x-%d", 'a' + index % 26, state >> 12, index);
        }
        qsort(order, COUNT, sizeof *order, by_text);
        for (int index = 0; index < COUNT; index += 7) sum = 31 * sum + strlen(order[index]) + order[index][1];
    }
    printf("%u\n", sum);
}
