// A digit table is too short for the base.
// The object machine reports: out-of-bounds
#include <stdio.h>

int main(void) {
    const char *digits = "0123456789";
    int value = 0x5c;
    printf("%c%c\n", digits[value / 16], digits[value % 16]); // BUG
}
