// Memory from alloca outlives its function.
// The object machine reports: dangling-reference
#include <alloca.h>
#include <stdio.h>
#include <string.h>

static int *zeros(int count) {
    int *cells = alloca(count * sizeof *cells);
    return memset(cells, 0, count * sizeof *cells);
}

int main(void) {
    printf("%d\n", zeros(8)[2]); // BUG
}
