/* The POSIX functions that the runtime adds to picolibc. Copies its input. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <errno.h>
#include <setjmp.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

int main(void) {
    size_t capacity = 2;
    char *line = malloc(capacity);
    ssize_t (*read_line)(char **, size_t *, FILE *) = getline;
    for (ssize_t length; (length = read_line(&line, &capacity, stdin)) != -1;) {
        CHECK(length == strlen(line) && capacity > length);
        CHECK(dprintf(STDOUT_FILENO, "%s", line) == length);
    }
    CHECK(feof(stdin));
    CHECK(dprintf(9, "%d", 1) == -1 && errno == EBADF);

    struct timespec before, after;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &before) == 0);
    CHECK(sleep(100000) == 0 && nanosleep(&(struct timespec){.tv_sec = 50000}, NULL) == 0);
    CHECK(nanosleep(&(struct timespec){.tv_nsec = -1}, NULL) == -1);
    CHECK(clock_gettime(CLOCK_MONOTONIC, &after) == 0 && after.tv_sec - before.tv_sec >= 150000);
    CHECK(timespec_get(&before, TIME_UTC) == TIME_UTC && before.tv_sec >= after.tv_sec);
    CHECK(fileno(stdin) == 0 && fileno(stdout) == 1 && fileno(stderr) == 2);

    static sigjmp_buf place, copy;
    if (sigsetjmp(place, 1) == 0) {
        memcpy(copy, place, sizeof place);
        memset(place, 0, sizeof place);
        siglongjmp(copy, 1);
    }
}
