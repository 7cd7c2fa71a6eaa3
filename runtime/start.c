/* From the entry point to main. The loader has already filled the statics and made the stack. */
extern int main(int argc, char **argv, char **envp);
extern void __libc_init_array(void);

__attribute__((used, noreturn)) static void start_program(int argc, char **argv) {
    __libc_init_array();
    exit(main(argc, argv, argv + argc));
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
