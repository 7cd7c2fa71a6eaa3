// One store puts a function's address where the return address is saved.
// The object machine reports: frame-slot
#include <stdio.h>
#include <stdlib.h>

static void elsewhere(void) {
    puts("elsewhere");
    exit(0);
}

static void divert(void) {
    puts("leaving");
    void **frame = __builtin_frame_address(0);
    frame[sizeof(void *) == 4 ? -1 : 1] = elsewhere; // BUG: RV32 saves it below, x86-64 above
}

int main(void) {
    divert();
}
