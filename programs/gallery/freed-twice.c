// Two owners each free one block.
// The object machine reports: invalid-free
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *title = strdup("draft");
    char *backup = title;
    free(title);
    free(backup); // BUG
    puts("closed");
}
