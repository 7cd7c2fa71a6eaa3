/* picolibc's header. A size that is no constant is not rounded up at -O0, so the code shows it to the machine. */
#pragma once
#pragma GCC system_header
#include_next <alloca.h>

#undef alloca
#define alloca(size) __builtin_alloca(__extension__({ __SIZE_TYPE__ __zor_size = (size); __zor_size; }))
