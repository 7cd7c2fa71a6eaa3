// An index into one global lands inside another.
// The object machine reports: out-of-bounds
#include <stdio.h>

char page[16] = "public";
char secret[16] = "password";

int main(void) {
    long index = secret - page; /* stands for an index from outside */
    putchar(page[index]); // BUG
    putchar('\n');
}
