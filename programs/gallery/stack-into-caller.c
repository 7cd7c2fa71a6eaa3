// An index skips the return address and lands in the caller's frame.
// The object machine reports: out-of-bounds
#include <stdio.h>

static void record(int index) {
    int slots[4] = {0};
    slots[index] = 1; // BUG
    printf("%d\n", slots[0]);
}

int main(void) {
    int permissions[64] = {0}, granted = 0;
    record(40);
    for (int i = 0; i < 64; i++) granted += permissions[i];
    printf("%d\n", granted);
}
