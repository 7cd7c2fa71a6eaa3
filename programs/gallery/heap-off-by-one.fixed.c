// heap-off-by-one.c, fixed. The loop stops before the count.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int count = 5;
    int *squares = malloc(count * sizeof *squares);
    for (int i = 0; i < count; i++)
        squares[i] = i * i;
    printf("%d\n", squares[4]);
    free(squares);
}
