// An overrun stays within one frame, and changes the variable next door.
// The object machine reports: out-of-bounds
#include <stdio.h>

int main(void) {
    int limits[2] = {5, 5};
    int cells[2];
    for (int i = 0; i < 3; i++) cells[i] = 0; // BUG
    printf("%d %d\n", limits[0], cells[0]);
}
