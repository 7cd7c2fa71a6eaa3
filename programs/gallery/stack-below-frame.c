// A negative index leaves the frame at the bottom.
// The object machine reports: out-of-bounds
#include <stdio.h>

int main(void) {
    int history[4] = {0};
    int age = 40;
    history[3 - age] = 1; // BUG
    printf("%d\n", history[3]);
}
