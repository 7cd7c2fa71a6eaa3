// A 32-bit size wraps round, so the block is tiny.
// The object machine reports: out-of-bounds
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    uint32_t count = 0x40000001, bytes;
    bytes = count * 4;
    int *values = malloc(bytes);
    values[1] = 7; // BUG
    printf("%d\n", values[1]);
    free(values);
}
