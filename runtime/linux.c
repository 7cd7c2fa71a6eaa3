#include "linux.h"

/* zor keeps these numbers for RARS, and has Linux's calls this much higher. */
#define MOVED 0x5b00
#define LINUX_ENOSYS 38

static int is_moved(enum linux_call number) {
    return (number >= MKDIRAT && number <= SYMLINKAT) || (number >= FCHDIR && number <= FCHMODAT) || number == PIPE;
}

/* picolibc's numbers are Linux's only up to ERANGE. */
static int error_for(int number) {
    switch (number) {
    case 35: return EDEADLK;
    case 36: return ENAMETOOLONG;
    case LINUX_ENOSYS: return ENOSYS;
    case 39: return ENOTEMPTY;
    case 40: return ELOOP;
    case 75: return EOVERFLOW;
    case 95: return EOPNOTSUPP;
    case 122: return EDQUOT;
    default: return number <= ERANGE ? number : EIO;
    }
}

static inline long call_with(word first, word second, word third, word fourth, word fifth, word number) {
    register word a0 __asm__("a0") = first, a1 __asm__("a1") = second, a2 __asm__("a2") = third;
    register word a3 __asm__("a3") = fourth, a4 __asm__("a4") = fifth, a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a7) : "memory");
    return a0;
}

long __zor_linux(word first, word second, word third, word fourth, word fifth, enum linux_call number) {
    long result = call_with(first, second, third, fourth, fifth, is_moved(number) ? MOVED + number : number);
    if (result == -LINUX_ENOSYS && is_moved(number)) result = call_with(first, second, third, fourth, fifth, number);
    return result < 0 ? fail(error_for(-result)) : result;
}
