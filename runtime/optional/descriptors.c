/* POSIX's calls on descriptors and paths. picolibc's flags and structures differ from Linux's. */
#include "../linux.h"
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>
#include <utime.h>

#define LINUX_DUPFD_CLOEXEC 1030
#define LINUX_TIME_NOW ((1 << 30) - 1)
#define LINUX_TIME_OMIT ((1 << 30) - 2)
#define MOST_LINKS 40

#define LAST_ARGUMENT(type, after) WITH_LIST(after, va_arg(list, type))

static int folder_for(int folder) { return folder == AT_FDCWD ? CURRENT_FOLDER : folder; }

enum { OURS, LINUX };

static const int FLAGS[][2] = {
    {O_WRONLY, O_WRONLY}, {O_RDWR, O_RDWR}, {O_CREAT, LINUX_CREATE}, {O_EXCL, LINUX_EXCLUSIVE}, {O_TRUNC, LINUX_TRUNCATE},
    {O_APPEND, LINUX_APPEND}, {O_NONBLOCK, LINUX_NONBLOCK}, {O_DIRECTORY, LINUX_DIRECTORY},
    {O_NOFOLLOW, LINUX_NOFOLLOW}, {O_CLOEXEC, LINUX_CLOEXEC}};

static int translated(int flags, int from, int to) {
    int result = 0;
    for (size_t i = 0; i < sizeof FLAGS / sizeof *FLAGS; i++) result |= flags & FLAGS[i][from] ? FLAGS[i][to] : 0;
    return result;
}

static int linux_flags(int flags) { return translated(flags, OURS, LINUX); }

static int open_at(int folder, const char *path, int flags, int mode) {
    return linux_call(OPENAT, folder_for(folder), path, linux_flags(flags), mode);
}

LIBRARY int open(const char *path, int flags, ...) {
    return open_at(AT_FDCWD, path, flags, flags & O_CREAT ? LAST_ARGUMENT(int, flags) : 0);
}

LIBRARY int openat(int folder, const char *path, int flags, ...) {
    return open_at(folder, path, flags, flags & O_CREAT ? LAST_ARGUMENT(int, flags) : 0);
}

LIBRARY int creat(const char *path, mode_t mode) { return open_at(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, mode); }
LIBRARY int close(int descriptor) { return linux_call(CLOSE, descriptor); }
LIBRARY ssize_t read(int descriptor, void *bytes, size_t size) { return linux_call(READ, descriptor, bytes, as_data(size)); }
LIBRARY ssize_t write(int descriptor, const void *bytes, size_t size) { return linux_call(WRITE, descriptor, bytes, as_data(size)); }
LIBRARY off_t lseek(int descriptor, off_t offset, int whence) { return seek_descriptor(descriptor, offset, whence); }
LIBRARY int ftruncate(int descriptor, off_t size) { return linux_call(FTRUNCATE, descriptor, size, size >> 31); }
LIBRARY int fsync(int descriptor) { return linux_call(FSYNC_CALL, descriptor); }
LIBRARY int fdatasync(int descriptor) { return linux_call(FSYNC_CALL, descriptor); }
LIBRARY int dup(int descriptor) { return linux_call(DUP, descriptor); }
LIBRARY int pipe(int ends[2]) { return linux_call(PIPE, ends); }
LIBRARY int pipe2(int ends[2], int flags) { return linux_call(PIPE, ends, linux_flags(flags)); }

LIBRARY ssize_t pread(int descriptor, void *bytes, size_t size, off_t offset) {
    return linux_call(PREAD, descriptor, bytes, as_data(size), offset, offset >> 31);
}

LIBRARY ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset) {
    return linux_call(PWRITE, descriptor, bytes, as_data(size), offset, offset >> 31);
}

static ssize_t transfer_parts(enum linux_call number, int descriptor, const struct iovec *parts, int count) {
    ssize_t total = 0;
    for (int i = 0; i < count; i++) {
        long done = linux_call(number, descriptor, parts[i].iov_base, as_data(parts[i].iov_len));
        if (done < 0) return total ? total : -1;
        total += done;
        if ((size_t)done < parts[i].iov_len) break;
    }
    return count < 0 ? fail(EINVAL) : total;
}

LIBRARY ssize_t readv(int descriptor, const struct iovec *parts, int count) { return transfer_parts(READ, descriptor, parts, count); }
LIBRARY ssize_t writev(int descriptor, const struct iovec *parts, int count) { return transfer_parts(WRITE, descriptor, parts, count); }

static int check_open(int descriptor) { return linux_call(FCNTL, descriptor, F_GETFD) < 0 ? -1 : 0; }

LIBRARY int dup2(int descriptor, int copy) {
    return descriptor != copy ? linux_call(DUP3, descriptor, copy) : check_open(copy) < 0 ? -1 : copy;
}

LIBRARY int dup3(int descriptor, int copy, int flags) {
    return descriptor != copy ? linux_call(DUP3, descriptor, copy, linux_flags(flags)) : fail(EINVAL);
}

/* No other process shares the files, so every lock is granted. */
LIBRARY int flock(int descriptor, int operation) { return check_open(descriptor); }
LIBRARY int lockf(int descriptor, int command, off_t length) { return check_open(descriptor); }

LIBRARY int fcntl(int descriptor, int command, ...) {
    int flags;
    switch (command) {
    case F_DUPFD:
    case F_SETFD: return linux_call(FCNTL, descriptor, command, LAST_ARGUMENT(int, command));
    case F_DUPFD_CLOEXEC: return linux_call(FCNTL, descriptor, LINUX_DUPFD_CLOEXEC, LAST_ARGUMENT(int, command));
    case F_GETFD: return linux_call(FCNTL, descriptor, command);
    case F_SETFL: return linux_call(FCNTL, descriptor, command, linux_flags(LAST_ARGUMENT(int, command)));
    case F_GETFL: return (flags = linux_call(FCNTL, descriptor, command)) < 0 ? -1 : translated(flags, LINUX, OURS);
    case F_GETLK: LAST_ARGUMENT(struct flock *, command)->l_type = F_UNLCK; /* and on */
    case F_SETLK:
    case F_SETLKW: return check_open(descriptor);
    default: return fail(EINVAL);
    }
}

/* The console is no terminal. */
LIBRARY int isatty(int descriptor) {
    if (check_open(descriptor) == 0) errno = ENOTTY;
    return 0;
}

static int status_at(int folder, const char *path, int flags, struct stat *status) {
    struct linux_status found;
    if (linux_status(folder, path, flags, &found) < 0) return -1;
    if (found.size >> 31) return fail(EOVERFLOW);
    /* ino_t has 16 bits. The next ones go in st_dev, so that the two still tell files apart. */
    *status = (struct stat){
        .st_dev = (found.major ^ found.number >> 16) << 8 | found.minor, .st_ino = found.number, .st_mode = found.mode & 0xffff,
        .st_nlink = found.links, .st_uid = found.user, .st_gid = found.group, .st_size = found.size,
        .st_blksize = found.block_size, .st_blocks = found.blocks,
        .st_atim = {found.accessed.seconds, found.accessed.nanoseconds},
        .st_mtim = {found.modified.seconds, found.modified.nanoseconds},
        .st_ctim = {found.changed.seconds, found.changed.nanoseconds}};
    return 0;
}

LIBRARY int stat(const char *restrict path, struct stat *restrict status) { return status_at(CURRENT_FOLDER, path, 0, status); }
LIBRARY int lstat(const char *restrict path, struct stat *restrict status) { return status_at(CURRENT_FOLDER, path, LINUX_AT_NOFOLLOW, status); }
LIBRARY int fstat(int descriptor, struct stat *status) { return descriptor < 0 ? fail(EBADF) : status_at(descriptor, "", LINUX_AT_EMPTY_PATH, status); }

LIBRARY int fstatat(int folder, const char *restrict path, struct stat *restrict status, int flags) {
    int own_flags = (flags & AT_SYMLINK_NOFOLLOW ? LINUX_AT_NOFOLLOW : 0) | (flags & AT_EMPTY_PATH ? LINUX_AT_EMPTY_PATH : 0);
    return status_at(folder_for(folder), path, own_flags, status);
}

LIBRARY int access(const char *path, int mode) { return linux_call(FACCESSAT, CURRENT_FOLDER, path, mode); }
LIBRARY int faccessat(int folder, const char *path, int mode, int flags) { return linux_call(FACCESSAT, folder_for(folder), path, mode); }
LIBRARY int mkdir(const char *path, mode_t mode) { return linux_call(MKDIRAT, CURRENT_FOLDER, path, mode); }
LIBRARY int mkdirat(int folder, const char *path, mode_t mode) { return linux_call(MKDIRAT, folder_for(folder), path, mode); }
LIBRARY int rmdir(const char *path) { return linux_call(UNLINKAT, CURRENT_FOLDER, path, LINUX_AT_REMOVEDIR); }
LIBRARY int unlink(const char *path) { return linux_call(UNLINKAT, CURRENT_FOLDER, path); }
LIBRARY int link(const char *from, const char *to) { return linux_call(LINKAT, CURRENT_FOLDER, from, CURRENT_FOLDER, to); }
LIBRARY int symlink(const char *target, const char *path) { return linux_call(SYMLINKAT, target, CURRENT_FOLDER, path); }
LIBRARY int symlinkat(const char *target, int folder, const char *path) { return linux_call(SYMLINKAT, target, folder_for(folder), path); }
LIBRARY int chmod(const char *path, mode_t mode) { return linux_call(FCHMODAT, CURRENT_FOLDER, path, mode); }
LIBRARY int fchmod(int descriptor, mode_t mode) { return linux_call(FCHMOD, descriptor, mode); }
LIBRARY int chdir(const char *path) { return linux_call(CHDIR, path); }
LIBRARY int fchdir(int folder) { return linux_call(FCHDIR, folder); }
LIBRARY mode_t umask(mode_t mask) { return linux_call(UMASK, mask); }

LIBRARY int unlinkat(int folder, const char *path, int flags) {
    return linux_call(UNLINKAT, folder_for(folder), path, flags & AT_REMOVEDIR ? LINUX_AT_REMOVEDIR : 0);
}

LIBRARY int renameat(int folder, const char *from, int new_folder, const char *to) {
    return linux_call(RENAMEAT, folder_for(folder), from, folder_for(new_folder), to);
}

LIBRARY ssize_t readlink(const char *restrict path, char *restrict target, size_t size) {
    return linux_call(READLINKAT, CURRENT_FOLDER, path, target, as_data(size));
}

LIBRARY ssize_t readlinkat(int folder, const char *restrict path, char *restrict target, size_t size) {
    return linux_call(READLINKAT, folder_for(folder), path, target, as_data(size));
}

LIBRARY int truncate(const char *path, off_t size) {
    int descriptor = open_at(AT_FDCWD, path, O_WRONLY, 0);
    if (descriptor < 0) return -1;
    return linux_call(FTRUNCATE, descriptor, size, size >> 31) | linux_call(CLOSE, descriptor);
}

LIBRARY char *getcwd(char *path, size_t size) {
    if (path) return (size ? linux_call(GETCWD, path, as_data(size)) : fail(EINVAL)) < 0 ? NULL : path;
    char found[PATH_MAX];
    long length = linux_call(GETCWD, found, size ? smaller(as_data(size), sizeof found) : sizeof found);
    return length >= 0 && (path = malloc(size ? size : length)) ? strcpy(path, found) : NULL;
}

LIBRARY char *realpath(const char *restrict path, char *restrict result) {
    char found[PATH_MAX] = "", rest[PATH_MAX], target[PATH_MAX];
    struct linux_status status;
    if (linux_status(CURRENT_FOLDER, path, 0, &status) < 0) return NULL;
    if (strlen(path) >= PATH_MAX) return fail(ENAMETOOLONG), NULL;
    if (*path != '/' && linux_call(GETCWD, found, sizeof found) < 0) return NULL;
    size_t length = found[1] ? strlen(found) : 0, links = 0;
    int error = errno;
    for (char *name = strcpy(rest, path); *(name += strspn(name, "/"));) {
        size_t size = strcspn(name, "/"), before = length;
        if (size == 2 && name[0] == '.' && name[1] == '.') while (length && found[--length] != '/');
        else if (size > 1 || *name != '.') {
            if (length + size + 2 > PATH_MAX) return fail(ENAMETOOLONG), NULL;
            found[length++] = '/';
            memcpy(found + length, name, size);
            length += size;
        }
        found[length] = 0;
        name += size;
        long linked = length > before ? linux_call(READLINKAT, CURRENT_FOLDER, found, target, sizeof target) : -1;
        if (linked < 0) continue;
        if (++links > MOST_LINKS || linked + strlen(name) >= PATH_MAX) return fail(links > MOST_LINKS ? ELOOP : ENAMETOOLONG), NULL;
        strcpy(target + linked, name);
        name = strcpy(rest, target);
        length = *name == '/' ? 0 : before;
    }
    strcpy(found + length, length ? "" : "/");
    errno = error;
    return result || (result = malloc(length + 2)) ? strcpy(result, found) : NULL;
}

static int set_times(int folder, const char *path, const struct timespec times[2]) {
    int64_t own_times[4];
    for (int i = 0; times && i < 2; i++) {
        long nanoseconds = times[i].tv_nsec;
        own_times[2 * i] = times[i].tv_sec;
        own_times[2 * i + 1] = nanoseconds == UTIME_NOW ? LINUX_TIME_NOW : nanoseconds == UTIME_OMIT ? LINUX_TIME_OMIT : nanoseconds;
    }
    return linux_call(UTIMENSAT, folder, path, times ? own_times : NULL);
}

LIBRARY int futimens(int descriptor, const struct timespec times[2]) { return set_times(descriptor, NULL, times); }

/* A link's own times and mode cannot be changed. */
static int means_link(int folder, const char *path, int flags) {
    struct stat status;
    return flags & AT_SYMLINK_NOFOLLOW && status_at(folder_for(folder), path, LINUX_AT_NOFOLLOW, &status) == 0 && S_ISLNK(status.st_mode);
}

LIBRARY int utimensat(int folder, const char *path, const struct timespec times[2], int flags) {
    return means_link(folder, path, flags) ? fail(EOPNOTSUPP) : set_times(folder_for(folder), path, times);
}

LIBRARY int fchmodat(int folder, const char *path, mode_t mode, int flags) {
    return means_link(folder, path, flags) ? fail(EOPNOTSUPP) : linux_call(FCHMODAT, folder_for(folder), path, mode);
}

LIBRARY int linkat(int folder, const char *from, int new_folder, const char *to, int flags) {
    if (flags & AT_SYMLINK_FOLLOW && means_link(folder, from, AT_SYMLINK_NOFOLLOW)) return fail(EOPNOTSUPP);
    return linux_call(LINKAT, folder_for(folder), from, folder_for(new_folder), to);
}

LIBRARY int utimes(const char *path, const struct timeval times[2]) {
    if (!times) return set_times(CURRENT_FOLDER, path, NULL);
    return set_times(CURRENT_FOLDER, path, (struct timespec[]){{times[0].tv_sec, 1000 * times[0].tv_usec}, {times[1].tv_sec, 1000 * times[1].tv_usec}});
}

LIBRARY int utime(const char *path, const struct utimbuf *times) {
    return set_times(CURRENT_FOLDER, path, times ? (struct timespec[]){{times->actime}, {times->modtime}} : NULL);
}
