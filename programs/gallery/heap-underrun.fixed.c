// heap-underrun.c, fixed. The length is checked first.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *line = calloc(16, 1);
    int length = strlen(line);
    if (length > 0 && line[length - 1] == '\n') line[length - 1] = 0;
    printf("[%s]\n", line);
    free(line);
}
