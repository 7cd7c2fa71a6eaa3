// malloc is given the size of the pointer, not of the struct.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>

struct box { int width, height, depth; };

int main(void) {
    struct box *crate = malloc(sizeof crate);
    crate->depth = 3; // BUG
    printf("%d\n", crate->depth);
    free(crate);
}
