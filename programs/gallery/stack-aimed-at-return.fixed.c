// stack-aimed-at-return.c, fixed. The function is simply called.
#include <stdio.h>
#include <stdlib.h>

static void elsewhere(void) {
    puts("elsewhere");
    exit(0);
}

static void divert(void) {
    puts("leaving");
    elsewhere();
}

int main(void) {
    divert();
}
