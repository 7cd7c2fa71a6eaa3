/* Signals come only from the program itself, by raise, kill and abort. */
#include "../host.h"
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>

#define SIGNAL_EXIT_BASE 128
#define BIT(number) ((sigset_t)1 << (number))
#define IGNORED_BY_DEFAULT (BIT(SIGCHLD) | BIT(SIGURG) | BIT(SIGWINCH) | BIT(SIGCONT))
#define UNSTOPPABLE (BIT(SIGKILL) | BIT(SIGSTOP))

static struct sigaction actions[NSIG];
static sigset_t blocked, pending;

static int is_signal(int number) { return number > 0 && number < NSIG; }

/* The host knows this routine and abort by their names, and shows the calls that led to them. The status is what a
 * shell gives a signalled process. */
static __attribute__((noipa, noreturn)) void die_of_signal(int number) {
    for (;;) service(SERVICE_EXIT, SIGNAL_EXIT_BASE + number, 0, 0);
}

static void deliver(void) {
    for (sigset_t ready; (ready = pending & ~blocked);) {
        int number = __builtin_ctzl(ready);
        struct sigaction action = actions[number];
        sigset_t before = blocked;
        pending &= ~BIT(number);
        if (action.sa_handler == SIG_IGN || (action.sa_handler == SIG_DFL && BIT(number) & IGNORED_BY_DEFAULT)) continue;
        if (action.sa_handler == SIG_DFL) die_of_signal(number);
        if (action.sa_flags & SA_RESETHAND) actions[number].sa_handler = SIG_DFL;
        blocked |= (action.sa_mask | (action.sa_flags & SA_NODEFER ? 0 : BIT(number))) & ~UNSTOPPABLE;
        if (action.sa_flags & SA_SIGINFO) action.sa_sigaction(number, &(siginfo_t){number, SI_USER}, NULL);
        else action.sa_handler(number);
        blocked = before;
    }
}

static int send(int number) {
    if (!is_signal(number)) return number ? fail(EINVAL) : 0;
    pending |= BIT(number);
    deliver();
    return 0;
}

static int set_action(int number, const struct sigaction *action, struct sigaction *old) {
    if (!is_signal(number) || (action && BIT(number) & UNSTOPPABLE)) return fail(EINVAL);
    struct sigaction before = actions[number];
    if (action) actions[number] = *action;
    if (old) *old = before;
    return 0;
}

static int set_mask(int how, const sigset_t *set, sigset_t *old) {
    sigset_t before = blocked;
    if (set && (unsigned)how > SIG_UNBLOCK) return EINVAL;
    if (set) blocked = (how == SIG_BLOCK ? blocked | *set : how == SIG_UNBLOCK ? blocked & ~*set : *set) & ~UNSTOPPABLE;
    if (old) *old = before;
    deliver();
    return 0;
}

LIBRARY int raise(int number) { return send(number); }
LIBRARY int kill(pid_t process, int number) { return process > 1 || process < -1 ? fail(ESRCH) : send(number); }
LIBRARY int sigaction(int number, const struct sigaction *action, struct sigaction *old) { return set_action(number, action, old); }
LIBRARY int sigprocmask(int how, const sigset_t *set, sigset_t *old) { return set_mask(how, set, old) ? fail(EINVAL) : 0; }
LIBRARY int pthread_sigmask(int how, const sigset_t *set, sigset_t *old) { return set_mask(how, set, old); }
LIBRARY int sigpending(sigset_t *set) { return *set = pending, 0; }

/* ISO C lets a handler leave by longjmp, which would leave its signal blocked. */
LIBRARY _sig_func_ptr signal(int number, _sig_func_ptr handler) {
    struct sigaction old;
    return set_action(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_NODEFER}, &old) < 0 ? SIG_ERR : old.sa_handler;
}

struct saved_mask {
    int is_saved;
    sigset_t mask;
};

static struct saved_mask *mask_in(void *buffer) { return (struct saved_mask *)((char *)buffer + sizeof(jmp_buf)) - 1; }

void *__zor_save_mask(void *buffer, int saves) {
    *mask_in(buffer) = (struct saved_mask){saves, blocked};
    return buffer;
}

void *__zor_restore_mask(void *buffer) {
    if (mask_in(buffer)->is_saved) set_mask(SIG_SETMASK, &mask_in(buffer)->mask, NULL);
    return buffer;
}

LIBRARY void abort(void) {
    blocked &= ~BIT(SIGABRT);
    if (actions[SIGABRT].sa_handler != SIG_DFL) send(SIGABRT);
    for (;;) service(SERVICE_EXIT, SIGNAL_EXIT_BASE + SIGABRT, 0, 0);
}
