/* picolibc's header, and the limits of POSIX that it lacks. */
#pragma once
#pragma GCC system_header
#include_next <limits.h>

#if __POSIX_VISIBLE
#ifndef SSIZE_MAX
#define SSIZE_MAX __INT_MAX__
#endif
#define _POSIX_ARG_MAX 4096
#define _POSIX_HOST_NAME_MAX 255
#define _POSIX_NAME_MAX 14
#define _POSIX_OPEN_MAX 20
#define _POSIX_PATH_MAX 256
#endif
