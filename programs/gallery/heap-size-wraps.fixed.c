// heap-size-wraps.c, fixed. The multiplication is checked.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    uint32_t count = 0x40000001, bytes;
    if (__builtin_mul_overflow(count, 4, &bytes)) return puts("too many") < 0;
    int *values = malloc(bytes);
    values[1] = 7;
    printf("%d\n", values[1]);
    free(values);
}
