/* picolibc's header. With F it would name modes and flags, which the library's soft-float build does not honour. */
#pragma once
#pragma GCC system_header
#pragma push_macro("__riscv_flen")
#undef __riscv_flen
#include_next <sys/fenv.h>
#pragma pop_macro("__riscv_flen")
