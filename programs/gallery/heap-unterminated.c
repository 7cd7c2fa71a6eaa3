// strncpy fills the block and leaves no terminator for strlen.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *code = calloc(4, 1);
    strncpy(code, "ABCDEF", 4);
    printf("%zu\n", strlen(code)); // BUG
    free(code);
}
