// escaped-buffer.c, fixed. The array is static.
#include <stdio.h>

static char *label(int number) {
    static char text[16];
    char *start = text;
    sprintf(start, "item %d", number);
    return start;
}

int main(void) {
    puts(label(7));
}
