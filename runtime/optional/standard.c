/* The rest of what ISO C names and picolibc lacks. */
#include "../host.h"
#include <stdatomic.h>

#define MOST_HANDLERS 32

static void (*handlers[MOST_HANDLERS])(void);
static int handler_count;

LIBRARY int at_quick_exit(void (*handler)(void)) { return handler_count < MOST_HANDLERS ? handlers[handler_count++] = handler, 0 : -1; }

LIBRARY void quick_exit(int status) {
    while (handler_count > 0) handlers[--handler_count]();
    _Exit(status);
}

/* The functions behind the macros of stdatomic.h. */
static _Bool exchange(volatile atomic_flag *flag, _Bool value) {
    _Bool old = *(volatile _Bool *)flag;
    *(volatile _Bool *)flag = value;
    return old;
}

LIBRARY _Bool(atomic_flag_test_and_set)(volatile atomic_flag *flag) { return exchange(flag, 1); }
LIBRARY _Bool(atomic_flag_test_and_set_explicit)(volatile atomic_flag *flag, memory_order order) { return exchange(flag, 1); }
LIBRARY void(atomic_flag_clear)(volatile atomic_flag *flag) { exchange(flag, 0); }
LIBRARY void(atomic_flag_clear_explicit)(volatile atomic_flag *flag, memory_order order) { exchange(flag, 0); }
LIBRARY void(atomic_thread_fence)(memory_order order) {}
LIBRARY void(atomic_signal_fence)(memory_order order) {}
