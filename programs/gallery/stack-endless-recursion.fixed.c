// stack-endless-recursion.c, fixed. The base case catches every small number.
#include <stdio.h>

static int stairs(int steps) {
    return steps <= 0 ? 0 : 1 + stairs(steps - 2);
}

int main(void) {
    printf("%d\n", stairs(7));
}
