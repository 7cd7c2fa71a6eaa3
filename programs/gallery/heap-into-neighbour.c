// An index is so far out that it lands inside another live block.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *scores = calloc(8, sizeof(int)), *balances = calloc(8, sizeof(int));
    long index = balances - scores; /* stands for an index from outside */
    scores[index] = 1000; // BUG
    printf("%d\n", balances[0]);
    free(scores);
    free(balances);
}
