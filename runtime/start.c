/* From the entry point to main, and out again. The loader has already filled the statics and made the stack. */
#include <unistd.h>

extern int main(int argc, char **argv, char **envp);
extern void __libc_init_array(void), __libc_fini_array(void);
extern void __call_exitprocs(int status, void *library) __attribute__((weak));

/* Set when the first file is opened. */
void (*__zor_at_exit)(void);

const char *__zor_program_path;

LIBRARY void exit(int status) {
    if (__call_exitprocs) __call_exitprocs(status, NULL);
    __libc_fini_array();
    if (__zor_at_exit) __zor_at_exit();
    _exit(status);
}

static inline char **environment(int argc, char **argv) {
#ifdef ZOR_FLAT
    return argv + argc + 1;
#else
    register word count __asm__("a0"), list __asm__("a1");
    __asm__ volatile(ECALL(SERVICE_ENVIRONMENT) : "=r"(count), "=r"(list) : : "a7", "memory");
    return count ? (char **)list : environ;
#endif
}

__attribute__((used, noreturn)) static void start_program(int argc, char **argv) {
    __zor_program_path = argv[0];
    environ = environment(argc, argv);
    __libc_init_array();
    exit(main(argc, argv, environ));
}

STUB void _start(void) {
    __asm__("la tp, __tls_base\n"
#ifdef ZOR_FLAT
            "lw a0, 0(sp)\n"
            "addi a1, sp, 4\n"
#else
            ECALL(SERVICE_ARGUMENTS)
#endif
            "tail start_program");
}
