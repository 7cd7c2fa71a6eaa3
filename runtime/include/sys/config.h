/* picolibc's header includes float.h. A program in strict ISO C may use those names for itself. */
#pragma once
#pragma GCC system_header

#if defined __STRICT_ANSI__ && !defined _FLOAT_H___ && !defined __clang__
#define _FLOAT_H___
#define LDBL_MANT_DIG __LDBL_MANT_DIG__
#include_next <sys/config.h>
#undef LDBL_MANT_DIG
#undef _FLOAT_H___
#else
#include_next <sys/config.h>
#endif
