// A function returns a pointer into its own array.
// The object machine reports: dangling-reference
#include <stdio.h>

static char *label(int number) {
    char text[16];
    char *start = text;
    sprintf(start, "item %d", number);
    return start;
}

int main(void) {
    puts(label(7)); // BUG
}
