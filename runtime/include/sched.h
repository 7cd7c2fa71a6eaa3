/* picolibc's header, and what the runtime adds to it. */
#pragma once
#pragma GCC system_header
#include_next <sched.h>

int sched_yield(void);
