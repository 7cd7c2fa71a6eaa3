// A loop runs one element past a heap array.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int count = 5;
    int *squares = malloc(count * sizeof *squares);
    for (int i = 0; i <= count; i++)
        squares[i] = i * i; // BUG
    printf("%d\n", squares[4]);
    free(squares);
}
