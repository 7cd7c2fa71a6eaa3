// static-buffer.c, fixed. The buffer holds any int.
#include <stdio.h>

static const char *as_text(int number) {
    static char digits[12];
    sprintf(digits, "%d", number);
    return digits;
}

int main(void) {
    puts(as_text(12345));
}
