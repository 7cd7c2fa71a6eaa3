/* Calls: deep and bushy recursion, and calls through pointers. */
#include <stdio.h>

static int tak(int x, int y, int z) { return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z; }

static int ackermann(int m, int n) {
    if (m == 0) return n + 1;
    return ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

static int twice(int x) { return 2 * x % 10007; }
static int next(int x) { return x + 1; }
static int (*volatile steps[])(int) = {twice, next};

int main(void) {
    int value = 1;
    for (int round = 0; round < 30000000; round++) value = steps[round & 1](value);
    printf("%d %d %d\n", tak(29, 19, 10), ackermann(3, 10), value);
}
