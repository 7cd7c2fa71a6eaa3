// stack-below-frame.c, fixed. The index is checked.
#include <stdio.h>

int main(void) {
    int history[4] = {0};
    int age = 40;
    if (age < 4) history[3 - age] = 1;
    printf("%d\n", history[3]);
}
