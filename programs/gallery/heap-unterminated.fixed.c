// heap-unterminated.c, fixed. The last byte is kept for the terminator.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *code = calloc(4, 1);
    strncpy(code, "ABCDEF", 3);
    printf("%zu\n", strlen(code));
    free(code);
}
