/* picolibc's header, and what the runtime adds to it. */
#pragma once
#pragma GCC system_header
#include <sys/features.h>

/* picolibc leaves the const out. */
#define fsetpos __picolibc_fsetpos
#include_next <stdio.h>
#undef fsetpos
int fsetpos(FILE *, const fpos_t *);

#define stdin stdin
#define stdout stdout
#define stderr stderr

#undef L_tmpnam
#undef P_tmpdir
#undef TMP_MAX
#define L_tmpnam 20
#define P_tmpdir "/tmp"
#define TMP_MAX 238328
#ifndef FILENAME_MAX
#define FILENAME_MAX 1024
#endif
#ifndef FOPEN_MAX
#define FOPEN_MAX 16
#endif

#if __POSIX_VISIBLE
#ifndef _SSIZE_T_DECLARED
#define _SSIZE_T_DECLARED
typedef _ssize_t ssize_t;
#endif
#ifndef _OFF_T_DECLARED
#define _OFF_T_DECLARED
typedef __off_t off_t;
#endif
FILE *popen(const char *, const char *);
int pclose(FILE *);
FILE *open_memstream(char **, size_t *);
int renameat(int, const char *, int, const char *);
void flockfile(FILE *);
void funlockfile(FILE *);
int ftrylockfile(FILE *);
int(getc_unlocked)(FILE *);
int(getchar_unlocked)(void);
int(putc_unlocked)(int, FILE *);
int(putchar_unlocked)(int);
#endif

/* Only for a program that asks for POSIX, as many a textbook program has a getline of its own. */
#ifdef __ZOR_ASKED_FOR_POSIX
#include <sys/types.h>
ssize_t getdelim(char **__restrict, size_t *__restrict, int, FILE *__restrict);
ssize_t getline(char **__restrict, size_t *__restrict, FILE *__restrict);
int dprintf(int, const char *, ...) __attribute__((format(printf, 2, 3)));
int vdprintf(int, const char *, __gnuc_va_list);
#endif
