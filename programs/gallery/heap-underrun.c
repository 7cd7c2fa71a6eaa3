// Trimming an empty string looks at the byte before it.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *line = calloc(16, 1);
    int length = strlen(line);
    if (line[length - 1] == '\n') line[length - 1] = 0; // BUG
    printf("[%s]\n", line);
    free(line);
}
