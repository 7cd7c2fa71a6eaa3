/* The calls of 32-bit Linux that both machines answer, and qemu-riscv32 too. The runtime calls these and never
 * open, read and so on, as those names may be a program's own. */
#pragma once
#include "host.h"

enum linux_call {
    GETCWD = 17, DUP = 23, DUP3 = 24, FCNTL = 25, MKDIRAT = 34, UNLINKAT = 35, SYMLINKAT = 36, LINKAT = 37,
    FTRUNCATE = 46, FACCESSAT = 48, CHDIR = 49, FCHDIR = 50, FCHMOD = 52, FCHMODAT = 53, OPENAT = 56, CLOSE = 57,
    PIPE = 59, GETDENTS = 61, LLSEEK = 62, READ = 63, WRITE = 64, PREAD = 67, PWRITE = 68, READLINKAT = 78, FSYNC_CALL = 82,
    UMASK = 166, RENAMEAT = 276, STATX = 291, UTIMENSAT = 412, PPOLL = 414,
};

enum linux_flag {
    LINUX_CREATE = 0100, LINUX_EXCLUSIVE = 0200, LINUX_TRUNCATE = 01000, LINUX_APPEND = 02000,
    LINUX_NONBLOCK = 04000, LINUX_DIRECTORY = 0200000, LINUX_NOFOLLOW = 0400000, LINUX_CLOEXEC = 02000000,
    LINUX_AT_NOFOLLOW = 0x100, LINUX_AT_REMOVEDIR = 0x200, LINUX_AT_EMPTY_PATH = 0x1000,
};

#define CURRENT_FOLDER (-100)

/* Gives -1 and sets errno for a failure. */
long __zor_linux(word first, word second, word third, word fourth, word fifth, enum linux_call number);

#define WITH_FIVE(number, a, b, c, d, e, ...) __zor_linux((word)(a), (word)(b), (word)(c), (word)(d), (word)(e), number)
#define linux_call(...) WITH_FIVE(__VA_ARGS__, 0, 0, 0, 0, 0)

/* off_t has 32 bits. */
static inline long seek_descriptor(int descriptor, long offset, int whence) {
    long position[2];
    if (linux_call(LLSEEK, descriptor, offset >> 31, offset, position, whence) < 0) return -1;
    return position[1] || position[0] < 0 ? fail(EOVERFLOW) : position[0];
}

/* Linux's statx. */
struct linux_status {
    uint32_t mask, block_size, attributes[2], links, user, group, mode;
    uint64_t number, size, blocks, attributes_mask;
    struct { int64_t seconds; uint32_t nanoseconds; } accessed, born, changed, modified;
    uint32_t special_major, special_minor, major, minor, spare[28];
};

static inline int linux_status(int folder, const char *path, int flags, struct linux_status *status) {
    return linux_call(STATX, folder, path, flags, 0x7ff, status);
}
