/* picolibc's math.h includes this, and this float.h. A program in strict ISO C may use those names for itself. */
#pragma once
#pragma GCC system_header
#include <sys/config.h>

#if defined __STRICT_ANSI__ && !defined _FLOAT_H___ && !defined __clang__
#define _FLOAT_H___
#define LDBL_MANT_DIG __LDBL_MANT_DIG__
#define LDBL_MAX_EXP __LDBL_MAX_EXP__
#include_next <ieeefp.h>
#undef LDBL_MAX_EXP
#undef LDBL_MANT_DIG
#undef _FLOAT_H___
#else
#include_next <ieeefp.h>
#endif
