/* picolibc's header, which hides whether the program asked for POSIX or merely gets it by default. */
#pragma once
#pragma GCC system_header

#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || _POSIX_C_SOURCE - 0 >= 200809L || _XOPEN_SOURCE - 0 >= 700
#define __ZOR_ASKED_FOR_POSIX 1
#endif

#include_next <sys/features.h>
