/* picolibc's header, and what the runtime adds to it. */
#pragma once
#pragma GCC system_header
#include_next <sys/stat.h>

#define UTIME_NOW (-2L)
#define UTIME_OMIT (-1L)
int mknod(const char *, mode_t, dev_t);
int(lstat)(const char *__restrict, struct stat *__restrict);
