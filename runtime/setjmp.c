/* A return address cannot be stored, so the host saves and restores ra and sp, in words 0 to 3 of the
 * buffer. The saved registers follow. */
#include <setjmp.h>

#define EACH_SAVED_REGISTER(operation) \
    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n" operation " s\\n, 16 + 4 * \\n(a0)\n .endr\n"

STUB int setjmp(jmp_buf buffer) { __asm__(EACH_SAVED_REGISTER("sw") ECALL(SERVICE_SETJMP) "ret"); }

STUB void longjmp(jmp_buf buffer, int value) { __asm__(EACH_SAVED_REGISTER("lw") ECALL(SERVICE_LONGJMP) "ret"); }
