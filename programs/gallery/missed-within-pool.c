// An overrun stays within the block that a program's own allocator divides.
// The object machine reports: nothing
#include <stdio.h>
#include <string.h>

static char *take(size_t size) {
    static char pool[64];
    static size_t used;
    return pool + (used += size) - size;
}

int main(void) {
    char *first = take(4), *second = strcpy(take(5), "safe");
    strcpy(first, "too long"); // BUG
    puts(second);
}
