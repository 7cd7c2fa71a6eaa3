/* picolibc's header, and what it lacks of C11. */
#pragma GCC system_header
#include_next <time.h>

#ifndef TIME_UTC
#define TIME_UTC 1
int timespec_get(struct timespec *, int);
#endif
