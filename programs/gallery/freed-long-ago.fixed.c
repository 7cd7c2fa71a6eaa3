// freed-long-ago.c, fixed. The pointer is cleared when it is freed.
#include <stdio.h>
#include <stdlib.h>

enum { BYTES = 1 << 16 };

int main(void) {
    char *session = malloc(BYTES), *newest;
    free(session);
    session = NULL;
    /* 500 MB: enough to pass through any quarantine of freed blocks. */
    for (int i = 0; i < 8000 && (newest = malloc(BYTES)) != session; i++) free(newest);
    if (session) session[0] = 'x';
    puts("done");
}
