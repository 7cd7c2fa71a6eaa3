/* A return address cannot be stored, so the host saves and restores ra and sp, in words that no copy
 * preserves. They lie in an object of their own, which lets a program copy a jmp_buf. Word 0 of the buffer
 * points to it, and the saved registers follow. */
#include <setjmp.h>

#define EACH_SAVED_REGISTER(operation) \
    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n" operation " s\\n, 4 + 4 * \\n(a0)\n .endr\n"

STUB int setjmp(jmp_buf buffer) {
    __asm__(EACH_SAVED_REGISTER("sw")
            "mv a2, a0\n li a0, 8\n" ECALL(SERVICE_NEW_OBJECT)
            "sw a0, 0(a2)\n" ECALL(SERVICE_SETJMP) "ret");
}

/* A buffer that was never set goes to the host as it is, which says so. */
STUB void longjmp(jmp_buf buffer, int value) {
    __asm__(EACH_SAVED_REGISTER("lw")
            "lw a2, 0(a0)\n beqz a2, 1f\n mv a0, a2\n"
            "1:" ECALL(SERVICE_LONGJMP) "ret");
}
