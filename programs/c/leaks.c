// Allocates 100 MB and frees none of it. It runs in a small heap, because the collector takes what is lost.
// Try: zor run programs/c/leaks.c --heap 64k --stats
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int sum = 0;
    for (int i = 0; i < 10000; i++) {
        char *block = calloc(10000, 1);
        if (!block) return 1;
        sum += ++block[i];
    }
    printf("%d blocks\n", sum);
}
