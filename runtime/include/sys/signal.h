/* picolibc's header, with POSIX's struct sigaction in place of its own. */
#pragma once
#pragma GCC system_header
#define sigaction __picolibc_sigaction
#include_next <sys/signal.h>
#undef sigaction

#if __POSIX_VISIBLE
#define SA_SIGINFO 0x4
#define SA_ONSTACK 0x08000000
#define SA_RESTART 0x10000000
#define SA_NODEFER 0x40000000
#define SA_RESETHAND 0x80000000

struct sigaction {
    __extension__ union {
        void (*sa_handler)(int);
#if __POSIX_VISIBLE >= 199309
        void (*sa_sigaction)(int, siginfo_t *, void *);
#endif
    };
    sigset_t sa_mask;
    int sa_flags;
};

int sigaction(int, const struct sigaction *, struct sigaction *);
#endif
