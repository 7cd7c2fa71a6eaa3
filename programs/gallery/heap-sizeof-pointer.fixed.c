// heap-sizeof-pointer.c, fixed. The size is that of the struct.
#include <stdio.h>
#include <stdlib.h>

struct box { int width, height, depth; };

int main(void) {
    struct box *crate = malloc(sizeof *crate);
    crate->depth = 3;
    printf("%d\n", crate->depth);
    free(crate);
}
