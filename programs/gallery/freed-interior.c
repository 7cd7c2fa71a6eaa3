// The pointer has moved on by the time it is freed.
// The object machine reports: invalid-free
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *line = strdup("    indented"), *text = line;
    while (*text == ' ') text++;
    puts(text);
    free(text); // BUG
}
