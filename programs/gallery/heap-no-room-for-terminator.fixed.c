// heap-no-room-for-terminator.c, fixed. One more byte is allocated.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    const char *name = "Stuttgart";
    char *copy = malloc(strlen(name) + 1);
    strcpy(copy, name);
    puts(copy);
    free(copy);
}
