// A long name overruns a local buffer and reaches the return address.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <string.h>

static void greet(const char *name) {
    char buffer[8];
    strcpy(buffer, name); // BUG
    puts(buffer);
}

int main(void) {
    greet("a name that is far longer than eight bytes");
}
