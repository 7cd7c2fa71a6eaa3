// heap-trusted-length.c, fixed. The true length limits the copy.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *request = strdup("bird");
    size_t claimed = 60;
    char reply[64] = "";
    memcpy(reply, request, strnlen(request, claimed));
    puts(reply);
    free(request);
}
