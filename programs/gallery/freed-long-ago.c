// A stale pointer is used after its memory has gone to a new owner.
// The object machine reports: use-after-free
#include <stdio.h>
#include <stdlib.h>

enum { BYTES = 1 << 16 };

int main(void) {
    char *session = malloc(BYTES), *newest;
    free(session);
    /* 500 MB: enough to pass through any quarantine of freed blocks. */
    for (int i = 0; i < 8000 && (newest = malloc(BYTES)) != session; i++) free(newest);
    if (session) session[0] = 'x'; // BUG
    puts("done");
}
