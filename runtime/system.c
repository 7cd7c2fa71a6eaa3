/* What picolibc expects of an operating system. Time is counted in instructions. */
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

LIBRARY void _exit(int status) {
    for (;;) service(SERVICE_EXIT, status, 0, 0);
}

/* picolibc's calls _exit from no frame of its own, which the object machine refuses. */
LIBRARY void _Exit(int status) {
    for (;;) service(SERVICE_EXIT, status, 0, 0);
}

LIBRARY pid_t getpid(void) { return 1; }

/* Spelled with .insn, as the program may be compiled without Zicsr. The numbers are signed. */
#define READ_CSR(number) ({ uint32_t value; __asm__ volatile(".insn i 0x73, 2, %0, x0, %1" : "=r"(value) : "i"(number - 0x1000)); value; })
#define INSTRET 0xc02
#define INSTRET_HIGH 0xc82

/* One instruction is one tick of clock(): a microsecond. */
static uint64_t ticks(void) {
    for (;;) {
        uint32_t high = READ_CSR(INSTRET_HIGH);
        uint32_t low = READ_CSR(INSTRET);
        if (high == READ_CSR(INSTRET_HIGH)) return (uint64_t)high << 32 | low;
    }
}

LIBRARY clock_t times(struct tms *usage) {
    *usage = (struct tms){.tms_utime = ticks()};
    return usage->tms_utime;
}

/* Sleeping takes no real time: it only puts the time of day forward. */
static uint64_t slept;

LIBRARY int usleep(useconds_t microseconds) {
    slept += microseconds;
    return 0;
}

LIBRARY unsigned sleep(unsigned seconds) {
    slept += (uint64_t)seconds * CLOCKS_PER_SEC;
    return 0;
}

LIBRARY int nanosleep(const struct timespec *time, struct timespec *left) {
    if (time->tv_sec < 0 || (unsigned long)time->tv_nsec >= 1000 * CLOCKS_PER_SEC) return fail(EINVAL);
    slept += time->tv_sec * CLOCKS_PER_SEC + (time->tv_nsec + 999) / 1000;
    return 0;
}

/* Every clock gives the time of day. */
LIBRARY int clock_gettime(clockid_t clock, struct timespec *time) {
    uint64_t now = ticks() + slept;
    *time = (struct timespec){.tv_sec = now / CLOCKS_PER_SEC, .tv_nsec = now % CLOCKS_PER_SEC * 1000};
    return 0;
}

LIBRARY int timespec_get(struct timespec *time, int base) {
    return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, time) == 0 ? base : 0;
}

LIBRARY int gettimeofday(struct timeval *restrict time, void *restrict zone) {
    uint64_t now = ticks() + slept;
    if (time) *time = (struct timeval){.tv_sec = now / CLOCKS_PER_SEC, .tv_usec = now % CLOCKS_PER_SEC};
    return 0;
}
