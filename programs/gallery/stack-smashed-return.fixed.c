// stack-smashed-return.c, fixed. The copy is cut to fit.
#include <stdio.h>

static void greet(const char *name) {
    char buffer[8];
    snprintf(buffer, sizeof buffer, "%s", name);
    puts(buffer);
}

int main(void) {
    greet("a name that is far longer than eight bytes");
}
