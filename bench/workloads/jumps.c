/* Jumps: setjmp and longjmp, as an interpreter uses them for errors. */
#include <setjmp.h>
#include <stdio.h>

static jmp_buf handler;
static volatile int caught;

__attribute__((noinline)) static void descend(int depth, int code) {
    if (depth == 0) longjmp(handler, code);
    descend(depth - 1, code);
    caught--;
}

int main(void) {
    for (volatile int round = 0; round < 5000000; round++) {
        int code = setjmp(handler);
        if (code == 0) descend(round & 1, 1 + round % 7);
        caught += code;
    }
    printf("%d\n", caught);
}
