// escaped-alloca.c, fixed. It comes from malloc.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int *zeros(int count) {
    int *cells = malloc(count * sizeof *cells);
    return memset(cells, 0, count * sizeof *cells);
}

int main(void) {
    printf("%d\n", zeros(8)[2]);
}
