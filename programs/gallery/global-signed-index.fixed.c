// global-signed-index.c, fixed. The character is taken as unsigned.
#include <stdio.h>

int lines = 1;
int counts[256] = {1};

int main(void) {
    unsigned char byte = 0xff;
    counts[byte]++;
    printf("%d %d\n", counts[255], lines);
}
