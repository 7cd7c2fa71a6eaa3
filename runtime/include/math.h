/* picolibc's header. The runtime makes its functions set errno. */
#pragma once
#pragma GCC system_header

/* For the inline sqrt that it has with F. */
#if defined __riscv_flen && !defined _WANT_MATH_ERRNO
#define _WANT_MATH_ERRNO
#endif
#include_next <math.h>

#ifdef math_errhandling
#undef math_errhandling
#define math_errhandling MATH_ERRNO
#endif
