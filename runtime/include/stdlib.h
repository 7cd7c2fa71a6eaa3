/* picolibc's header, and what the runtime adds to it. */
#pragma once
#pragma GCC system_header
#include_next <stdlib.h>

#if __GNU_VISIBLE
size_t malloc_usable_size(void *);
#endif
