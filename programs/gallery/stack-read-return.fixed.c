// stack-read-return.c, fixed. The count is in elements, not bytes.
#include <stdio.h>

static unsigned checksum(const unsigned *words, size_t count) {
    unsigned sum = 0;
    while (count--) sum += *words++;
    return sum;
}

int main(void) {
    unsigned words[4] = {1, 2, 3, 4};
    printf("%u\n", checksum(words, sizeof words / sizeof *words));
}
