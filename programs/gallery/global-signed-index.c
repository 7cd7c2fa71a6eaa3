// A signed character indexes a table from below.
// The object machine reports: out-of-bounds
#include <stdio.h>

int lines = 1;
int counts[256] = {1};

int main(void) {
    signed char byte = 0xff;
    counts[byte]++; // BUG
    printf("%d %d\n", counts[255], lines);
}
