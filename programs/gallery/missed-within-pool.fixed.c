// missed-within-pool.c, fixed. The first piece is large enough.
#include <stdio.h>
#include <string.h>

static char *take(size_t size) {
    static char pool[64];
    static size_t used;
    return pool + (used += size) - size;
}

int main(void) {
    char *first = take(9), *second = strcpy(take(5), "safe");
    strcpy(first, "too long");
    puts(second);
}
