// literal-overrun.c, fixed. The table has all sixteen digits.
#include <stdio.h>

int main(void) {
    const char *digits = "0123456789abcdef";
    int value = 0x5c;
    printf("%c%c\n", digits[value / 16], digits[value % 16]);
}
