// freed-global.c, fixed. Only an allocated value is freed.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char fallback[32] = "untitled";

int main(int argc, char **argv) {
    char *name = argc > 1 ? strdup(argv[1]) : fallback;
    puts(name);
    if (name != fallback) free(name);
}
