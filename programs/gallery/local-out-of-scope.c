// A variable is used after its block has ended, but its frame is still live.
// The object machine reports: dangling-reference
#include <stdio.h>

int main(void) {
    int *chosen;
    {
        int fallback = 3;
        chosen = &fallback;
    }
    printf("%d\n", *chosen); // BUG
}
