// global-into-neighbour.c, fixed. The index is checked.
#include <stdio.h>

char page[16] = "public";
char secret[16] = "password";

int main(void) {
    long index = secret - page; /* stands for an index from outside */
    putchar(index >= 0 && index < 16 ? page[index] : '?');
    putchar('\n');
}
