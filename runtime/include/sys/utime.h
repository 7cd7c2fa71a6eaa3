/* picolibc's header lacks the function. */
#pragma once
#pragma GCC system_header
#include <sys/types.h>
#include_next <sys/utime.h>

int utime(const char *, const struct utimbuf *);
