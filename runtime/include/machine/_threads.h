/* The types for picolibc's threads.h. */
#pragma once
#pragma GCC system_header
#include <sys/_threadtypes.h>

typedef __zor_mutex mtx_t;
typedef __zor_condition cnd_t;
typedef unsigned long thrd_t;
typedef unsigned tss_t;
typedef int once_flag;

#define ONCE_FLAG_INIT 0
#define TSS_DTOR_ITERATIONS 4
