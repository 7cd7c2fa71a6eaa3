/* pthread.h, semaphore.h and threads.h for a program's one thread. No other can be made. A wait that only another
 * thread could end would last for ever, so it stops the program with a message. */
#include "../host.h"
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <threads.h>

#define THE_THREAD 1
#define WRITER (-1)

static __attribute__((noreturn)) int deadlock(const char *call) {
    fprintf(stderr, "%s would wait for ever: the program has only one thread\n", call);
    abort();
}

static int time_out(clockid_t clock, const struct timespec *until) {
    struct timespec now;
    clock_gettime(clock, &now);
    int borrow = until->tv_nsec < now.tv_nsec;
    struct timespec left = {until->tv_sec - now.tv_sec - borrow, until->tv_nsec - now.tv_nsec + borrow * 1000000000};
    if (left.tv_sec >= 0) nanosleep(&left, NULL);
    return ETIMEDOUT;
}

static int try_lock(pthread_mutex_t *mutex) {
    if (mutex->__count && mutex->__type != PTHREAD_MUTEX_RECURSIVE) return EBUSY;
    mutex->__count++;
    return 0;
}

static int unlock(pthread_mutex_t *mutex) { return mutex->__count ? mutex->__count--, 0 : EPERM; }

LIBRARY int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
    *mutex = (pthread_mutex_t){attributes ? attributes->__type : PTHREAD_MUTEX_DEFAULT};
    return 0;
}

LIBRARY int pthread_mutex_lock(pthread_mutex_t *mutex) {
    return !try_lock(mutex) ? 0 : mutex->__type == PTHREAD_MUTEX_ERRORCHECK ? EDEADLK : deadlock(__func__);
}

LIBRARY int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *until) {
    return !try_lock(mutex) ? 0 : mutex->__type == PTHREAD_MUTEX_ERRORCHECK ? EDEADLK : time_out(CLOCK_REALTIME, until);
}

LIBRARY int pthread_mutex_trylock(pthread_mutex_t *mutex) { return try_lock(mutex); }
LIBRARY int pthread_mutex_unlock(pthread_mutex_t *mutex) { return unlock(mutex); }
LIBRARY int pthread_mutex_destroy(pthread_mutex_t *mutex) { return mutex->__count ? EBUSY : 0; }
LIBRARY int pthread_mutexattr_init(pthread_mutexattr_t *attributes) { return attributes->__type = PTHREAD_MUTEX_DEFAULT, 0; }
LIBRARY int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return 0; }
LIBRARY int pthread_mutexattr_gettype(const pthread_mutexattr_t *attributes, int *type) { return *type = attributes->__type, 0; }

LIBRARY int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type) {
    return (unsigned)type > PTHREAD_MUTEX_ERRORCHECK ? EINVAL : (attributes->__type = type, 0);
}

LIBRARY int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) { return lock->__readers = 0; }
LIBRARY int pthread_rwlock_destroy(pthread_rwlock_t *lock) { return lock->__readers ? EBUSY : 0; }
LIBRARY int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) { return lock->__readers == WRITER ? EBUSY : (lock->__readers++, 0); }
LIBRARY int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) { return lock->__readers ? EBUSY : (lock->__readers = WRITER, 0); }
LIBRARY int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return pthread_rwlock_tryrdlock(lock) ? EDEADLK : 0; }

LIBRARY int pthread_rwlock_wrlock(pthread_rwlock_t *lock) {
    return lock->__readers > 0 ? deadlock(__func__) : pthread_rwlock_trywrlock(lock) ? EDEADLK : 0;
}

LIBRARY int pthread_rwlock_unlock(pthread_rwlock_t *lock) {
    if (!lock->__readers) return EPERM;
    lock->__readers = lock->__readers == WRITER ? 0 : lock->__readers - 1;
    return 0;
}

LIBRARY int pthread_spin_init(pthread_spinlock_t *lock, int shared) { return *lock = 0; }
LIBRARY int pthread_spin_destroy(pthread_spinlock_t *lock) { return *lock ? EBUSY : 0; }
LIBRARY int pthread_spin_trylock(pthread_spinlock_t *lock) { return *lock ? EBUSY : (*lock = 1, 0); }
LIBRARY int pthread_spin_lock(pthread_spinlock_t *lock) { return *lock ? deadlock(__func__) : (*lock = 1, 0); }
LIBRARY int pthread_spin_unlock(pthread_spinlock_t *lock) { return *lock = 0; }

LIBRARY int pthread_condattr_init(pthread_condattr_t *attributes) { return attributes->__clock = CLOCK_REALTIME, 0; }
LIBRARY int pthread_condattr_destroy(pthread_condattr_t *attributes) { return 0; }
LIBRARY int pthread_condattr_setclock(pthread_condattr_t *attributes, clockid_t clock) { return attributes->__clock = clock, 0; }
LIBRARY int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) { return 0; }
LIBRARY int pthread_cond_destroy(pthread_cond_t *condition) { return 0; }
LIBRARY int pthread_cond_signal(pthread_cond_t *condition) { return 0; }
LIBRARY int pthread_cond_broadcast(pthread_cond_t *condition) { return 0; }
LIBRARY int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) { deadlock(__func__); }

/* Every clock gives the same time. */
LIBRARY int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *until) {
    return time_out(CLOCK_REALTIME, until);
}

static int run_once(pthread_once_t *done, void (*routine)(void)) {
    if (!*done) *done = 1, routine();
    return 0;
}

LIBRARY int pthread_once(pthread_once_t *done, void (*routine)(void)) { return run_once(done, routine); }

static struct key {
    int used;
    void *value, (*destroy)(void *);
} keys[PTHREAD_KEYS_MAX];

static int is_key(pthread_key_t key) { return key < PTHREAD_KEYS_MAX && keys[key].used; }

static int make_key(pthread_key_t *key, void (*destroy)(void *)) {
    for (pthread_key_t free_key = 0; free_key < PTHREAD_KEYS_MAX; free_key++) {
        if (!keys[free_key].used) return keys[*key = free_key] = (struct key){1, NULL, destroy}, 0;
    }
    return EAGAIN;
}

static int set_key(pthread_key_t key, const void *value) { return is_key(key) ? keys[key].value = (void *)value, 0 : EINVAL; }

LIBRARY int pthread_key_create(pthread_key_t *key, void (*destroy)(void *)) { return make_key(key, destroy); }
LIBRARY int pthread_key_delete(pthread_key_t key) { return is_key(key) ? keys[key].used = 0 : EINVAL; }
LIBRARY int pthread_setspecific(pthread_key_t key, const void *value) { return set_key(key, value); }
LIBRARY void *pthread_getspecific(pthread_key_t key) { return is_key(key) ? keys[key].value : NULL; }

/* When the last thread ends, the program does, with 0. */
static __attribute__((noreturn)) void end_thread(void) {
    for (int turn = 0; turn < PTHREAD_DESTRUCTOR_ITERATIONS * PTHREAD_KEYS_MAX; turn++) {
        struct key *key = &keys[turn % PTHREAD_KEYS_MAX];
        void *value = key->value;
        if (key->used && value && key->destroy) key->value = NULL, key->destroy(value);
    }
    exit(0);
}

LIBRARY int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *), void *argument) {
    return EAGAIN;
}

LIBRARY void pthread_exit(void *result) { end_thread(); }
LIBRARY pthread_t pthread_self(void) { return THE_THREAD; }
LIBRARY int pthread_equal(pthread_t a, pthread_t b) { return a == b; }
LIBRARY int pthread_join(pthread_t thread, void **result) { return thread == THE_THREAD ? EDEADLK : ESRCH; }
LIBRARY int pthread_detach(pthread_t thread) { return thread == THE_THREAD ? 0 : ESRCH; }
LIBRARY int pthread_cancel(pthread_t thread) { return thread == THE_THREAD ? ENOTSUP : ESRCH; }
LIBRARY int pthread_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void)) { return 0; }
LIBRARY int sched_yield(void) { return 0; }

LIBRARY int pthread_attr_init(pthread_attr_t *attributes) { return *attributes = (pthread_attr_t){PTHREAD_STACK_MIN}, 0; }
LIBRARY int pthread_attr_destroy(pthread_attr_t *attributes) { return 0; }
LIBRARY int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size) { return attributes->__stack_size = size, 0; }
LIBRARY int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size) { return *size = attributes->__stack_size, 0; }
LIBRARY int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state) { return attributes->__detached = state, 0; }
LIBRARY int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state) { return *state = attributes->__detached, 0; }

LIBRARY int sem_init(sem_t *semaphore, int shared, unsigned count) { return semaphore->__count = count, 0; }
LIBRARY int sem_destroy(sem_t *semaphore) { return 0; }
LIBRARY int sem_post(sem_t *semaphore) { return semaphore->__count++, 0; }
LIBRARY int sem_trywait(sem_t *semaphore) { return semaphore->__count ? semaphore->__count--, 0 : fail(EAGAIN); }
LIBRARY int sem_wait(sem_t *semaphore) { return semaphore->__count ? semaphore->__count--, 0 : deadlock(__func__); }
LIBRARY int sem_getvalue(sem_t *semaphore, int *count) { return *count = semaphore->__count, 0; }

LIBRARY int sem_timedwait(sem_t *semaphore, const struct timespec *until) {
    return semaphore->__count ? semaphore->__count--, 0 : fail(time_out(CLOCK_REALTIME, until));
}

static int outcome(int error) {
    return !error ? thrd_success : error == EBUSY ? thrd_busy : error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

LIBRARY void call_once(once_flag *done, void (*routine)(void)) { run_once(done, routine); }
LIBRARY int mtx_init(mtx_t *mutex, int type) { return *mutex = (mtx_t){type & mtx_recursive ? PTHREAD_MUTEX_RECURSIVE : 0}, thrd_success; }
LIBRARY int mtx_lock(mtx_t *mutex) { return try_lock(mutex) ? deadlock(__func__) : thrd_success; }
LIBRARY int mtx_trylock(mtx_t *mutex) { return outcome(try_lock(mutex)); }
LIBRARY int mtx_timedlock(mtx_t *restrict mutex, const struct timespec *restrict until) { return outcome(try_lock(mutex) ? time_out(CLOCK_REALTIME, until) : 0); }
LIBRARY int mtx_unlock(mtx_t *mutex) { return outcome(unlock(mutex)); }
LIBRARY void mtx_destroy(mtx_t *mutex) {}
LIBRARY int cnd_init(cnd_t *condition) { return thrd_success; }
LIBRARY int cnd_signal(cnd_t *condition) { return thrd_success; }
LIBRARY int cnd_broadcast(cnd_t *condition) { return thrd_success; }
LIBRARY int cnd_wait(cnd_t *condition, mtx_t *mutex) { deadlock(__func__); }
LIBRARY int cnd_timedwait(cnd_t *restrict condition, mtx_t *restrict mutex, const struct timespec *restrict until) { return outcome(time_out(CLOCK_REALTIME, until)); }
LIBRARY void cnd_destroy(cnd_t *condition) {}
LIBRARY int tss_create(tss_t *key, tss_dtor_t destroy) { return outcome(make_key(key, destroy)); }
LIBRARY int tss_set(tss_t key, void *value) { return outcome(set_key(key, value)); }
LIBRARY void *tss_get(tss_t key) { return is_key(key) ? keys[key].value : NULL; }
LIBRARY void tss_delete(tss_t key) { if (is_key(key)) keys[key].used = 0; }
LIBRARY int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) { return thrd_error; }
LIBRARY thrd_t thrd_current(void) { return THE_THREAD; }
LIBRARY int thrd_equal(thrd_t a, thrd_t b) { return a == b; }
LIBRARY int thrd_detach(thrd_t thread) { return thread == THE_THREAD ? thrd_success : thrd_error; }
LIBRARY int thrd_join(thrd_t thread, int *result) { return thrd_error; }
LIBRARY int thrd_sleep(const struct timespec *time, struct timespec *left) { return nanosleep(time, left) ? -2 : 0; }
LIBRARY void thrd_exit(int result) { end_thread(); }
LIBRARY void thrd_yield(void) {}
