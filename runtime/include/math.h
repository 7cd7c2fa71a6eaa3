/* picolibc's header. The runtime makes its functions set errno. */
#pragma once
#pragma GCC system_header
#include_next <math.h>

#ifdef math_errhandling
#undef math_errhandling
#define math_errhandling MATH_ERRNO
#endif
