/* Prints the results of what the runtime adds to picolibc or mends in it, for comparing with the host's library. */
#define _GNU_SOURCE
#include "show.h"
#include <complex.h>
#include <fenv.h>
#include <fnmatch.h>
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <threads.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>

static void maths(void) {
    uint64_t seed = 1;
    for (int power = -2; power < 80; power++) {
        seed = seed * 6364136223846793005 + 1442695040888963407;
        double x = ldexp((int64_t)seed, power - 63), y = (int)(seed >> 20) / 7.0;
        printf("%a %a %a %a %a %a", floor(x), ceil(x), trunc(x), truncf(x), fma(x, y, -x * y), fmaf(x, y, power));
        printf(" %lld\n", power < 62 ? llround(x) : 0);
    }
    volatile double zero = 0;
    printf("%a %a %a\n", floor(-8111131.824049456 + zero), tgamma(5 + zero), fma(1 + 0x1p-52 + zero, 1 - 0x1p-53, 0x1p-200));
    SHOW(-isnan(sqrt(zero - 1)) ? -1 : 0);
    SHOW(log(zero) < 0 ? -1 : 0);
    SHOW(isinf(exp(zero + 800)) ? -1 : 0);
    SHOW(isinf(tgamma(zero + 200)) ? -1 : 0);
    SHOW(fegetround() == FE_TONEAREST && math_errhandling & MATH_ERRNO);
    double complex (*functions[])(double complex) = {csqrt, casin, cacos, catan, casinh, cacosh, catanh};
    const double parts[] = {-30, -0.0, 0, 0.5};
    for (int i = 0; i < 7 * 16; i++) {
        double complex z = functions[i / 16](CMPLX(parts[i % 4], parts[i / 4 % 4]));
        printf("%.12g%+.12gi%c", creal(z), cimag(z), i % 16 == 15 ? '\n' : ' ');
    }
}

static void wide(void) {
    wchar_t text[40], word[8];
    char narrow[8];
    int number;
    SHOW(swprintf(text, 40, L"\x20ac%5ls|%-3lc|%s|%.2f", L"\x6f22z", 0x3b1, "ab", 0.125));
    for (wchar_t *at = text; *at; at++) printf("%x ", (int)*at);
    SHOW(swprintf(text, 3, L"%d", 123) < 0);
    SHOW(swscanf(L"\x20ac 12 \x3b1\x3b2!", L"\x20ac%d %l[\x3b1-\x3c9]", &number, word));
    printf("%d %x %zu\n", number, (int)word[1], wcslen(word));
    FILE *file = tmpfile();
    SHOW(fwide(file, 0));
    SHOW(fwprintf(file, L"%d %ls\n", 7, L"seas") + (fputws(L"line\n", file) >= 0) + fputwc(L'z', file));
    SHOW(fwide(file, -1) > 0);
    rewind(file);
    SHOW(fwscanf(file, L"%d%s ", &number, narrow));
    printf("%d %s %ls", number, narrow, fgetws(text, 40, file));
    SHOW(ungetwc(fgetwc(file), file));
    SHOW(getwc(file) == L'z' && getwc(file) == WEOF);
    SHOW(fwide(stdout, 1) < 0);
    SHOW(mbstowcs(NULL, "abc", 0) + 10 * wcstombs(NULL, L"ab", 0));
    SHOW(wcstombs(narrow, L"\x20ac", 8));
    SHOW(snprintf(narrow, 8, "%ls", L"\x20ac"));
    wchar_t *end;
    SHOW(wcstol(L" 0xz", &end, 16) + *end);
    char16_t half;
    SHOW(mbrtoc16(&half, "q", 1, NULL) + c32rtomb(narrow, U'r', NULL));
    printf("%c %c\n", half, *narrow);

    time_t moment = 1720000000;
    SHOW(wcsftime(text, 40, L"%F at %OH", gmtime(&moment)));
    SHOW(wcsftime(word, 4, L"%Y", gmtime(&moment)));
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    struct tm local = *localtime(&moment);
    printf("%ls %d %ld %s\n", text, local.tm_hour, local.tm_gmtoff, local.tm_zone);
}

static int calls;
static void count(void) { calls++; }

static void locks(void) {
    pthread_mutex_t mutex;
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    const int types[] = {PTHREAD_MUTEX_RECURSIVE, PTHREAD_MUTEX_ERRORCHECK};
    for (int i = 0; i < 2; i++) {
        pthread_mutexattr_settype(&attributes, types[i]);
        pthread_mutex_init(&mutex, &attributes);
        SHOW(pthread_mutex_lock(&mutex));
        SHOW(pthread_mutex_lock(&mutex) == EDEADLK);
        SHOW(pthread_mutex_trylock(&mutex) == EBUSY);
        for (int times = 0; times < 4; times++) SHOW(pthread_mutex_unlock(&mutex) == EPERM);
    }
    pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    pthread_mutex_lock(&mutex);
    SHOW(pthread_cond_timedwait(&condition, &mutex, &(struct timespec){0, 1}) == ETIMEDOUT);
    pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    SHOW(pthread_rwlock_rdlock(&lock) + pthread_rwlock_rdlock(&lock) + pthread_rwlock_unlock(&lock));
    SHOW(pthread_rwlock_trywrlock(&lock) == EBUSY);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static once_flag flag = ONCE_FLAG_INIT;
    for (int i = 0; i < 2; i++) pthread_once(&once, count), call_once(&flag, count);
    pthread_key_t first, second;
    pthread_key_create(&first, NULL);
    pthread_key_create(&second, NULL);
    pthread_setspecific(first, &calls);
    SHOW(*(int *)pthread_getspecific(first) + !pthread_getspecific(second));
    mtx_t plain;
    mtx_init(&plain, mtx_plain);
    SHOW(mtx_lock(&plain) == thrd_success && mtx_trylock(&plain) == thrd_busy);
    sem_t semaphore;
    sem_init(&semaphore, 0, 1);
    SHOW(sem_wait(&semaphore) + sem_trywait(&semaphore));
}

static sigjmp_buf escape;
static void note(int number, siginfo_t *about, void *context) { calls += about->si_signo == SIGUSR1; }
static void leave(int number) { siglongjmp(escape, 1); }
static void farewell(void) { puts("quickly"), fflush(stdout); }

static void signals(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    sigaction(SIGUSR1, &(struct sigaction){.sa_sigaction = note, .sa_flags = SA_SIGINFO}, NULL);
    sigprocmask(SIG_BLOCK, &set, NULL);
    SHOW((raise(SIGUSR1), calls));
    SHOW((sigprocmask(SIG_UNBLOCK, &set, NULL), calls));
    SHOW((raise(SIGUSR1), calls));
    SHOW(signal(SIGKILL, SIG_IGN) == SIG_ERR);
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = leave}, NULL);
    for (volatile int i = 0; i < 2; i++) if (!sigsetjmp(escape, 1)) SHOW(raise(SIGUSR2));
    signal(SIGABRT, leave);
    for (volatile int i = 0; i < 2; i++) if (!sigsetjmp(escape, 1)) abort();
}

static void patterns(void) {
    const char *patterns[] = {"*", "*.[ch]", "?*/*", "[[:upper:][:digit:]]*", "[!a-c]*c", "[]a]*", "a[", "\\**", ".*", "*a*b"};
    const char *texts[] = {"", "a.c", ".c", "a/.b", "a/b/ab", "Bc", "]", "a[", "*x"};
    const int flags[] = {0, FNM_PATHNAME | FNM_PERIOD, FNM_LEADING_DIR | FNM_PATHNAME, FNM_NOESCAPE};
    for (int i = 0; i < 4 * 90; i++) putchar('0' + fnmatch(patterns[i / 9 % 10], texts[i % 9], flags[i / 90]));
    putchar('\n');
}

int main(void) {
    patterns();
    maths();
    wide();
    locks();
    signals();
    atexit(abort);
    at_quick_exit(farewell);
    quick_exit(5);
}
