// freed-twice.c, fixed. The second owner has its own copy.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *title = strdup("draft");
    char *backup = strdup(title);
    free(title);
    free(backup);
    puts("closed");
}
