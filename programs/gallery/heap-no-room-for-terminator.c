// The copy of a string has no room for its terminator.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    const char *name = "Stuttgart";
    char *copy = malloc(strlen(name));
    strcpy(copy, name); // BUG
    puts(copy);
    free(copy);
}
