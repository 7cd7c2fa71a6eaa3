// longjmp goes to a function that has already returned.
// The object machine reports: dangling-reference
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf recovery;

static void prepare(void) {
    if (setjmp(recovery)) exit(puts("recovered") < 0);
}

int main(void) {
    prepare();
    longjmp(recovery, 1); // BUG
}
