/* picolibc's header, and POSIX's forms. No signal is ever blocked, so there is no mask to save. */
#pragma GCC system_header
#include_next <setjmp.h>

#if __POSIX_VISIBLE && !defined sigsetjmp
typedef jmp_buf sigjmp_buf;
#define sigsetjmp(buffer, saves_mask) ((void)(saves_mask), setjmp(buffer))
#define siglongjmp(buffer, value) longjmp(buffer, value)
#endif

#if __POSIX_VISIBLE && !defined _setjmp
#define _setjmp setjmp
#define _longjmp longjmp
#endif
