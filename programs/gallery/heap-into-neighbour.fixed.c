// heap-into-neighbour.c, fixed. The index is checked.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *scores = calloc(8, sizeof(int)), *balances = calloc(8, sizeof(int));
    long index = balances - scores; /* stands for an index from outside */
    if (index >= 0 && index < 8) scores[index] = 1000;
    printf("%d\n", balances[0]);
    free(scores);
    free(balances);
}
