/* Boxing: full 32-bit values and interior pointers, stored again and again. */
#include <stdint.h>
#include <stdio.h>

#define COUNT 512
static uint32_t values[COUNT];
static uint32_t *partners[COUNT];

int main(void) {
    uint32_t state = 1;
    for (int index = 0; index < COUNT; index++) partners[index] = &values[index];
    for (int round = 0; round < 600000; round++) {
        for (int index = 0; index < COUNT; index++) {
            state = state * 1664525 + 1013904223;
            values[index] = (values[index] >> 3) ^ *partners[index] ^ state;
            partners[index] = &values[state >> 23];
        }
    }
    uint32_t sum = 0;
    for (int index = 0; index < COUNT; index++) sum += values[index];
    printf("%08lx\n", (unsigned long)sum);
}
