/* picolibc's header, and POSIX's forms. The signal mask goes in the buffer's room for floating-point registers. */
#pragma GCC system_header
#include_next <setjmp.h>

#if __POSIX_VISIBLE && !defined sigsetjmp
typedef jmp_buf sigjmp_buf;
void *__zor_save_mask(void *, int), *__zor_restore_mask(void *);
#define sigsetjmp(buffer, saves_mask) setjmp((_JBTYPE *)__zor_save_mask(buffer, saves_mask))
#define siglongjmp(buffer, value) longjmp((_JBTYPE *)__zor_restore_mask(buffer), value)
#endif

#if __POSIX_VISIBLE && !defined _setjmp
#define _setjmp setjmp
#define _longjmp longjmp
#endif
