// An echo copies as many bytes as the request claims to hold.
// The object machine reports: out-of-bounds
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *request = strdup("bird");
    size_t claimed = 60;
    char reply[64] = "";
    memcpy(reply, request, claimed); // BUG
    puts(reply);
    free(request);
}
