// A dump of a local array runs on into the saved return address.
// The object machine reports: out-of-bounds
#include <stdio.h>

static unsigned checksum(const unsigned *words, size_t count) {
    unsigned sum = 0;
    while (count--) sum += *words++; // BUG
    return sum;
}

int main(void) {
    unsigned words[4] = {1, 2, 3, 4};
    printf("%u\n", checksum(words, sizeof words));
}
