/* picolibc's header, and what the runtime adds to it. */
#pragma GCC system_header
#include_next <stdio.h>

/* Only for a program that asks for POSIX, as many a textbook program has a getline of its own. */
#if __GNU_VISIBLE || __XSI_VISIBLE >= 700 || (__POSIX_VISIBLE >= 200809 && !__BSD_VISIBLE)
#include <sys/types.h>
ssize_t getdelim(char **__restrict, size_t *__restrict, int, FILE *__restrict);
ssize_t getline(char **__restrict, size_t *__restrict, FILE *__restrict);
int dprintf(int, const char *, ...) __attribute__((format(printf, 2, 3)));
int vdprintf(int, const char *, __gnuc_va_list);
#endif
