// A pointer to an element is kept while its array grows.
// The object machine reports: use-after-free
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *items = calloc(2, sizeof *items);
    int *second = &items[1];
    items = realloc(items, 1000 * sizeof *items);
    *second = 5; // BUG
    printf("%d\n", items[1]);
    free(items);
}
