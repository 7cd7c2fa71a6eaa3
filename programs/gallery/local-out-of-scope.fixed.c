// local-out-of-scope.c, fixed. The variable is declared outside the block.
#include <stdio.h>

int main(void) {
    int *chosen, fallback;
    {
        fallback = 3;
        chosen = &fallback;
    }
    printf("%d\n", *chosen);
}
