// A default value that was never allocated is freed.
// The object machine reports: invalid-free
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char fallback[32] = "untitled";

int main(int argc, char **argv) {
    char *name = argc > 1 ? strdup(argv[1]) : fallback;
    puts(name);
    free(name); // BUG
}
