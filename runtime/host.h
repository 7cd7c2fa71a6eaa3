#pragma once
#define _GNU_SOURCE
#include <errno.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A program's own definition wins, as it would over a library's. */
#define LIBRARY __attribute__((weak))

/* Makes no frame and leaves ra alone. */
#define STUB __attribute__((weak, naked))

#define SERVICE_NEW_OBJECT 9
#define SERVICE_EXIT 93
#define SERVICE_BREAK 214
#define SERVICE_ALLOCATE 0x5a00
#define SERVICE_FREE 0x5a01
#define SERVICE_BLOCK_SIZE 0x5a02
#define SERVICE_SETJMP 0x5a03
#define SERVICE_LONGJMP 0x5a04
#define SERVICE_ARGUMENTS 0x5a05
#define SERVICE_ENVIRONMENT 0x5a06

/* The value of `call`, which may use the arguments after `last` as `list`. */
#define WITH_LIST(last, call) ({ va_list list; va_start(list, last); __auto_type result = call; va_end(list); result; })

#define TEXT(token) #token
#define ECALL(number) "li a7, " TEXT(number) "\n ecall\n"

/* What lw and sw move: data, or a whole pointer. Casts are free, so a pointer survives as one of these. */
typedef uintptr_t __attribute__((may_alias)) word;

static inline __attribute__((always_inline)) word service(word number, word first, word second, word third) {
    register word a0 __asm__("a0") = first;
    register word a1 __asm__("a1") = second;
    register word a2 __asm__("a2") = third;
    register word a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
    return a0;
}

/* GCC may compute a right size as (n - q) + p, which is a pointer, and a service would refuse it. */
static inline __attribute__((always_inline)) size_t as_data(size_t size) {
    __asm__("slli %0, %0, 0" : "+r"(size));
    return size;
}

static inline int fail(int error) {
    errno = error;
    return -1;
}

static inline size_t misalignment(const void *pointer) { return (uintptr_t)pointer % sizeof(word); }

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
