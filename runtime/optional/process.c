/* The world of one process with one user, no terminal and no shared libraries. What it lacks fails, with errno. */
#include "../linux.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <poll.h>
#include <pwd.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define USER 1000
#define PAGE_BYTES 4096
#define MOST_ENTROPY 256
#define MOST_DESCRIPTORS 1024

LIBRARY uid_t getuid(void) { return USER; }
LIBRARY uid_t geteuid(void) { return USER; }
LIBRARY gid_t getgid(void) { return USER; }
LIBRARY gid_t getegid(void) { return USER; }
LIBRARY pid_t getppid(void) { return 0; }
LIBRARY int setuid(uid_t user) { return user == USER ? 0 : fail(EPERM); }
LIBRARY int setgid(gid_t group) { return group == USER ? 0 : fail(EPERM); }
LIBRARY int setgroups(int count, const gid_t *groups) { return fail(EPERM); }
LIBRARY struct passwd *getpwuid(uid_t user) { return NULL; }
LIBRARY struct passwd *getpwnam(const char *name) { return NULL; }
LIBRARY struct group *getgrgid(gid_t group) { return NULL; }
LIBRARY struct group *getgrnam(const char *name) { return NULL; }
LIBRARY char *getlogin(void) { return fail(ENOENT), NULL; }

static int keep_owner(int folder, const char *path, int flags, uid_t user, gid_t group) {
    struct linux_status status;
    if (linux_status(folder == AT_FDCWD ? CURRENT_FOLDER : folder, path, flags, &status) < 0) return -1;
    return (user == USER || user == (uid_t)-1) && (group == USER || group == (gid_t)-1) ? 0 : fail(EPERM);
}

LIBRARY int chown(const char *path, uid_t user, gid_t group) { return keep_owner(AT_FDCWD, path, 0, user, group); }
LIBRARY int lchown(const char *path, uid_t user, gid_t group) { return keep_owner(AT_FDCWD, path, LINUX_AT_NOFOLLOW, user, group); }
LIBRARY int fchown(int descriptor, uid_t user, gid_t group) { return keep_owner(descriptor, "", LINUX_AT_EMPTY_PATH, user, group); }

LIBRARY int fchownat(int folder, const char *path, uid_t user, gid_t group, int flags) {
    return keep_owner(folder, path, flags & AT_SYMLINK_NOFOLLOW ? LINUX_AT_NOFOLLOW : 0, user, group);
}

LIBRARY pid_t fork(void) { return fail(ENOSYS); }
LIBRARY pid_t vfork(void) { return fail(ENOSYS); }
LIBRARY int execv(const char *path, char *const arguments[]) { return fail(ENOSYS); }
LIBRARY int execvp(const char *path, char *const arguments[]) { return fail(ENOSYS); }
LIBRARY int execve(const char *path, char *const arguments[], char *const environment[]) { return fail(ENOSYS); }
LIBRARY int execl(const char *path, const char *argument, ...) { return fail(ENOSYS); }
LIBRARY int execlp(const char *path, const char *argument, ...) { return fail(ENOSYS); }
LIBRARY pid_t wait(int *status) { return fail(ECHILD); }
LIBRARY pid_t waitpid(pid_t process, int *status, int options) { return fail(ECHILD); }
LIBRARY int mkfifo(const char *path, mode_t mode) { return fail(ENOSYS); }
LIBRARY int mknod(const char *path, mode_t mode, dev_t device) { return fail(ENOSYS); }
LIBRARY FILE *popen(const char *command, const char *mode) { return fail(ENOSYS), NULL; }
LIBRARY int pclose(FILE *file) { return fail(ECHILD); }

LIBRARY int getentropy(void *bytes, size_t size) {
    int source = size > MOST_ENTROPY ? fail(EIO) : linux_call(OPENAT, CURRENT_FOLDER, "/dev/urandom");
    if (source < 0) return -1;
    long count = linux_call(READ, source, bytes, as_data(size));
    linux_call(CLOSE, source);
    return count < 0 ? -1 : 0;
}

LIBRARY int ioctl(int descriptor, unsigned long request, ...) { return fail(ENOTTY); }
LIBRARY int tcgetattr(int descriptor, struct termios *settings) { return fail(ENOTTY); }
LIBRARY int tcsetattr(int descriptor, int when, const struct termios *settings) { return fail(ENOTTY); }
LIBRARY int tcflush(int descriptor, int which) { return fail(ENOTTY); }
LIBRARY char *ttyname(int descriptor) { return fail(ENOTTY), NULL; }

static int library_failed;

LIBRARY void *dlopen(const char *path, int flags) { return library_failed = 1, NULL; }
LIBRARY void *dlsym(void *restrict library, const char *restrict name) { return library_failed = 1, NULL; }
LIBRARY int dlclose(void *library) { return library_failed = 1, -1; }
LIBRARY char *dlerror(void) { return library_failed ? library_failed = 0, "this machine has no shared libraries" : NULL; }

LIBRARY long sysconf(int name) {
    switch (name) {
    case _SC_PAGESIZE: return PAGE_BYTES;
    case _SC_CLK_TCK: return CLOCKS_PER_SEC;
    case _SC_OPEN_MAX: return MOST_DESCRIPTORS;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN: return 1;
    default: return fail(EINVAL);
    }
}

LIBRARY long pathconf(const char *path, int name) { return name == _PC_NAME_MAX ? NAME_MAX : name == _PC_PATH_MAX ? PATH_MAX : fail(EINVAL); }
LIBRARY int getpagesize(void) { return PAGE_BYTES; }
LIBRARY int gethostname(char *name, size_t size) { return size < sizeof "zor" ? fail(ENAMETOOLONG) : (strcpy(name, "zor"), 0); }
LIBRARY int uname(struct utsname *names) { return *names = (struct utsname){"zor", "zor", "1", "1", "riscv32"}, 0; }
LIBRARY int clock_getres(clockid_t clock, struct timespec *step) { return step && (*step = (struct timespec){0, 1000}, 0); }
LIBRARY int setrlimit(int resource, const struct rlimit *limit) { return fail(EPERM); }

LIBRARY int getrlimit(int resource, struct rlimit *limit) {
    if (resource != RLIMIT_NOFILE) return fail(EINVAL);
    return *limit = (struct rlimit){MOST_DESCRIPTORS, MOST_DESCRIPTORS}, 0;
}

LIBRARY int getrusage(int who, struct rusage *usage) {
    clock_t ticks = who == RUSAGE_SELF ? clock() : 0;
    return *usage = (struct rusage){{ticks / CLOCKS_PER_SEC, ticks % CLOCKS_PER_SEC}}, 0;
}

/* zor never waits. If nothing is ready the time passes, or with no limit the wait could never end. */
static int wait_for(struct pollfd *watched, nfds_t count, const struct timespec *time) {
    int ready = linux_call(PPOLL, watched, as_data(count), time ? ((int64_t[]){time->tv_sec, time->tv_nsec}) : NULL);
    return ready ? ready : time ? nanosleep(time, NULL) : fail(EDEADLK);
}

LIBRARY int poll(struct pollfd *watched, nfds_t count, int milliseconds) {
    return wait_for(watched, count, milliseconds < 0 ? NULL : &(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000});
}

LIBRARY int select(int count, fd_set *reading, fd_set *writing, fd_set *failing, struct timeval *time) {
    if (count < 0 || count > MOST_DESCRIPTORS) return fail(EINVAL);
    struct pollfd watched[count + 1];
    for (int i = 0; i < count; i++) {
        short events = (reading && FD_ISSET(i, reading) ? POLLIN : 0) | (writing && FD_ISSET(i, writing) ? POLLOUT : 0);
        watched[i] = (struct pollfd){events ? i : -1, events};
    }
    int ready = wait_for(watched, count, time ? &(struct timespec){time->tv_sec, 1000 * time->tv_usec} : NULL) < 0 ? -1 : 0;
    for (int i = 0; i < count && ready >= 0; i++) {
        int found = watched[i].revents, events = watched[i].events & (found & (POLLERR | POLLHUP) ? ~0 : found);
        if (found & POLLNVAL) return fail(EBADF);
        if (reading && !(events & POLLIN)) FD_CLR(i, reading);
        if (writing && !(events & POLLOUT)) FD_CLR(i, writing);
        if (failing) FD_CLR(i, failing);
        ready += !!(events & POLLIN) + !!(events & POLLOUT);
    }
    return ready;
}

/* A mapping is a heap block of whole pages, with a copy of the file. So none can be shared with a writer. */
static struct mapping {
    char *bytes;
    size_t size;
    struct mapping *following;
} *mappings;

static size_t whole_pages(size_t size) { return (size + PAGE_BYTES - 1) & -PAGE_BYTES; }

LIBRARY void *mmap(void *place, size_t size, int protection, int flags, int descriptor, off_t offset) {
    if (!size || offset < 0 || offset % PAGE_BYTES || flags & MAP_FIXED) return fail(EINVAL), MAP_FAILED;
    int access = flags & MAP_ANONYMOUS ? O_RDONLY : linux_call(FCNTL, descriptor, F_GETFL);
    if (access < 0) return MAP_FAILED;
    if (!(flags & MAP_ANONYMOUS) && flags & MAP_SHARED && (access & O_ACCMODE || protection & PROT_WRITE)) return fail(ENODEV), MAP_FAILED;
    if (protection & PROT_EXEC) return fail(EPERM), MAP_FAILED;
    size = whole_pages(size);
    struct mapping *mapping = size ? malloc(sizeof *mapping) : NULL;
    char *bytes = mapping ? aligned_alloc(PAGE_BYTES, size) : NULL;
    if (!bytes) return free(mapping), fail(ENOMEM), MAP_FAILED;
#ifdef ZOR_FLAT
    memset(bytes, 0, size);
#endif
    long count = !(flags & MAP_ANONYMOUS);
    for (size_t done = 0; count > 0 && done < size; done += count)
        count = linux_call(PREAD, descriptor, bytes + done, as_data(size - done), offset + done);
    if (count < 0) return free(mapping), free(bytes), MAP_FAILED;
    *mapping = (struct mapping){bytes, size, mappings};
    mappings = mapping;
    return bytes;
}

/* A part of a mapping stays as it is. */
LIBRARY int munmap(void *bytes, size_t size) {
    if (!size || (uintptr_t)bytes % PAGE_BYTES) return fail(EINVAL);
    for (struct mapping **link = &mappings, *mapping; (mapping = *link); link = &mapping->following) {
        if (mapping->bytes != bytes || whole_pages(size) < mapping->size) continue;
        *link = mapping->following;
        free(bytes);
        free(mapping);
        break;
    }
    return 0;
}

LIBRARY int mprotect(void *bytes, size_t size, int protection) { return protection == (PROT_READ | PROT_WRITE) ? 0 : fail(ENOTSUP); }
LIBRARY int madvise(void *bytes, size_t size, int advice) { return advice == MADV_DONTNEED ? fail(EINVAL) : 0; }
LIBRARY int msync(void *bytes, size_t size, int flags) { return 0; }
