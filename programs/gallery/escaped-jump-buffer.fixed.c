// escaped-jump-buffer.c, fixed. setjmp is called in a function that is still running.
#include <setjmp.h>
#include <stdio.h>

static jmp_buf recovery;

int main(void) {
    if (setjmp(recovery)) return puts("recovered") < 0;
    longjmp(recovery, 1);
}
