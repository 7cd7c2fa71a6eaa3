// The base case is stepped over.
// The object machine reports: stack-overflow
#include <stdio.h>

static int stairs(int steps) {
    return steps == 0 ? 0 : 1 + stairs(steps - 2);
}

int main(void) {
    printf("%d\n", stairs(7));
}
