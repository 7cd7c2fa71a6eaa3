// freed-interior.c, fixed. The start is what is freed.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *line = strdup("    indented"), *text = line;
    while (*text == ' ') text++;
    puts(text);
    free(line);
}
