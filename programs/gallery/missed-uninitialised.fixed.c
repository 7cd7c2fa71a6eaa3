// missed-uninitialised.c, fixed. The memory comes from calloc.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *sum = calloc(1, sizeof *sum);
    for (int i = 1; i <= 4; i++) *sum += i;
    printf("%d\n", *sum);
    free(sum);
}
