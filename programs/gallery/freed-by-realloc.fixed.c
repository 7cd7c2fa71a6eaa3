// freed-by-realloc.c, fixed. The pointer is taken afterwards.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *items = calloc(2, sizeof *items);
    items = realloc(items, 1000 * sizeof *items);
    int *second = &items[1];
    *second = 5;
    printf("%d\n", items[1]);
    free(items);
}
