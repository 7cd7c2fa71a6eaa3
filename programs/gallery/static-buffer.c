// A number outgrows a function's static buffer.
// The object machine reports: out-of-bounds
#include <stdio.h>

static const char *as_text(int number) {
    static char digits[4];
    sprintf(digits, "%d", number); // BUG
    return digits;
}

int main(void) {
    puts(as_text(12345));
}
