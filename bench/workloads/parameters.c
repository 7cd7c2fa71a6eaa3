/* Parameters: a leaf with no frame that reads and writes its stack parameters through pointers. */
#include <stdio.h>

__attribute__((noipa)) static int pick(int a, int b, int c, int d, int e, int f, int g, int h, int ninth, int tenth) {
    volatile int *chosen = a & 1 ? &ninth : &tenth;
    *chosen += b + c + d + e + f + g + h;
    return (ninth ^ tenth) & 0xffff;
}

int main(void) {
    int value = 1;
    for (int round = 0; round < 30000000; round++) value = pick(round, 1, 2, 3, 4, 5, 6, 7, value, round);
    printf("%d\n", value);
}
