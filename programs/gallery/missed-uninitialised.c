// A sum starts from memory that was never set. Here that reads as zero.
// The object machine reports: nothing
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *sum = malloc(sizeof *sum);
    for (int i = 1; i <= 4; i++) *sum += i; // BUG
    printf("%d\n", *sum);
    free(sum);
}
