/* Prints what POSIX's file calls do, for comparing with the host's. It starts in an empty folder. */
#define _GNU_SOURCE
#include "show.h"
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>
#include <utime.h>

static char start[PATH_MAX], text[PATH_MAX];
static struct stat status;

static int touch(const char *name) { return close(creat(name, 0666)); }

static void show_status(int result) {
    if (result == 0) printf("mode %o, size %ld, links %d\n", (int)status.st_mode, (long)status.st_size, (int)status.st_nlink);
    else show("stat", result);
}

static void show_path(const char *path) { path ? (void)printf("path '%s'\n", path + strlen(start)) : show("path", -1); }

static void contents(void) {
    int file = open("a", O_RDWR | O_CREAT | O_EXCL, 0666), copy = dup(file), again = open("a", O_RDONLY);
    SHOW(open("a", O_RDWR | O_CREAT | O_EXCL, 0666));
    SHOW(write(file, "0123456789", 10));
    SHOW(lseek(copy, 0, SEEK_CUR));
    SHOW(pwrite(file, "xy", 2, 14));
    SHOW(pread(again, text, 100, 8));
    SHOW(memcmp(text, "89\0\0\0\0xy", 8));
    SHOW(pread(again, text, 1, -1));
    SHOW(write(again, "x", 1));
    SHOW(ftruncate(again, 1));
    SHOW(ftruncate(file, -1));
    SHOW(ftruncate(file, 3));
    SHOW(truncate("a", 6));
    SHOW(read(again, text, 100));
    SHOW(memcmp(text, "012\0\0\0", 6));
    SHOW(read(again, text, 100));
    SHOW(lseek(file, -7, SEEK_END));
    SHOW(fcntl(copy, F_SETFL, O_APPEND));
    SHOW((fcntl(file, F_GETFL) & (O_ACCMODE | O_APPEND)) == (O_RDWR | O_APPEND));
    SHOW(writev(file, (struct iovec[]){{"ab", 2}, {"c", 1}}, 2));
    SHOW(fcntl(file, F_SETFD, FD_CLOEXEC));
    SHOW(fcntl(file, F_GETFD) + 2 * fcntl(copy, F_GETFD));
    SHOW(fcntl(file, F_DUPFD, 40));
    SHOW(dup2(again, 40));
    SHOW(readv(40, (struct iovec[]){{text, 2}, {text + 4, 9}}, 2));
    SHOW(fcntl(file, F_SETLK, &(struct flock){.l_type = F_WRLCK}));
    SHOW(fsync(file));
    SHOW(isatty(file));
    char *mapped = mmap(NULL, 9, PROT_READ, MAP_PRIVATE, again, 0);
    printf("%.3s %d\n", mapped + 6, mapped[4095]);
    SHOW(munmap(mapped, 9));
    SHOW(link("a", "b"));
    show_status(fstat(file, &status));
    SHOW(unlink("a") + unlink("b") + close(file));
    show_status(fstat(copy, &status));
    SHOW(pread(copy, text, 100, 0));
    SHOW(close(file));
    SHOW(read(file, text, 1));
    SHOW(fstat(file, &status));
    SHOW(open("c", O_WRONLY | O_CREAT, 0600) == file);
    SHOW(read(file, text, 1));

    fflush(stdout);
    int saved = dup(STDOUT_FILENO);
    dup2(file, STDOUT_FILENO);
    printf("captured");
    fflush(stdout);
    dup2(saved, STDOUT_FILENO);
    show_status(stat("c", &status));
    SHOW(chmod("c", 0640) + utime("c", &(struct utimbuf){1000, 2000}));
    show_status(stat("c", &status));
    SHOW(status.st_mtime + status.st_atime);
    SHOW(access("c", R_OK | W_OK));
    SHOW(access("c", X_OK));
    SHOW(access("none", F_OK));
}

static void pipes(void) {
    int ends[2];
    fd_set reading;
    SHOW(pipe2(ends, O_NONBLOCK));
    struct pollfd watched[] = {{ends[0], POLLIN}, {ends[1], POLLOUT}, {-1, POLLIN}, {60, POLLIN}};
    for (int step = 0; step < 3; step++) {
        if (step == 1) SHOW(write(ends[1], "piped", 5));
        if (step == 2) close(ends[1]);
        SHOW(poll(watched, 4, 0));
        for (int i = 0; i < 4; i++) printf("%d ", watched[i].revents);
        FD_ZERO(&reading);
        FD_SET(ends[0], &reading);
        SHOW(select(ends[0] + 1, &reading, NULL, NULL, &(struct timeval){0, 1}) + !!FD_ISSET(ends[0], &reading));
        SHOW(read(ends[0], text, 3));
    }
    SHOW(read(ends[0], text + 2, 3) + memcmp(text, "ed", 2));
    SHOW(lseek(ends[0], 0, SEEK_SET));
    SHOW(write(ends[0], "x", 1));
    SHOW(getentropy(text, 16) + getentropy(text + 16, 16) + !memcmp(text, text + 16, 16));
}

static void list(const char *path) {
    struct dirent **entries;
    int count = scandir(path, &entries, NULL, alphasort);
    show(path, count);
    for (int i = 0; i < count && i < 6; i++) printf("%s %d\n", entries[i]->d_name, entries[i]->d_type);
}

static void folders(void) {
    SHOW(mkdir("d", 0777) + mkdir("d/e/", 0777) + mkdir("empty", 0777) + touch("d/f") + touch("caf\xe9"));
    const char *paths[] = {"d", "d/", "d/f", "d/f/", "d/f/.", "d/e/../f", "d/none/../f", "none", "none/", "none/x", "", "d/e/.", "d//f"};
    for (unsigned i = 0; i < sizeof paths / sizeof *paths; i++) {
        const char *path = paths[i];
        printf("'%s'\n", path);
        SHOW(stat(path, &status) ?: S_ISDIR(status.st_mode));
        SHOW(open(path, O_WRONLY) < 0 ? -1 : 0);
        SHOW(open(path, O_RDONLY | O_DIRECTORY) < 0 ? -1 : 0);
        SHOW(mkdir(path, 0777) ?: rmdir(path));
        SHOW(rename("d/e", path) ?: rename(path, "d/e"));
        SHOW(rename("c", path) ?: rename(path, "c") + (path[0] == 'd' ? touch("d/f") : 0));
        show_path(realpath(path, text));
    }
    SHOW(rmdir("d"));
    SHOW(rmdir("c"));
    SHOW(unlink("d"));
    SHOW(rename("d", "d/e/g"));
    SHOW(rename("empty", "d"));
    SHOW(rename("d", "empty") + rename("empty", "d"));
    SHOW(touch(memset(memset(text, 0, 301), 'n', 300)) ?: 0);
    SHOW(open(text, O_RDONLY));
    int folder = open("d", O_RDONLY), here = open(".", O_RDONLY);
    SHOW(read(folder, text, 1));
    SHOW(mkdirat(folder, "many", 0700) + chdir("d/many"));
    show_path(getcwd(text, sizeof text));
    SHOW(getcwd(text, 3) ? 0 : -1);
    for (int i = 0; i < 100; i++) sprintf(text, "file-%03d", i), touch(text);
    list(".");
    SHOW(fchdir(here));
    list(".");
    list("c");
    DIR *many = opendir("d/many");
    int removed = 0;
    for (struct dirent *entry; (entry = readdir(many));) removed += unlinkat(dirfd(many), entry->d_name, 0) == 0;
    rewinddir(many);
    SHOW(removed + !!readdir(many) + !!readdir(many) + !!readdir(many));
    SHOW(closedir(many) + unlinkat(folder, "many", AT_REMOVEDIR));
}

static void links(void) {
    SHOW(symlink("d/e", "short") + symlink("loop", "loop") + symlink("d/new", "dangling"));
    SHOW(readlink("short", text, 2));
    SHOW(readlink("c", text, 9));
    show_status(lstat("short", &status));
    show_status(stat("short/../f", &status));
    show_status(stat("loop", &status));
    show_path(realpath("short/../../short", NULL));
    SHOW(open("short", O_RDONLY | O_NOFOLLOW));
    SHOW(open("dangling", O_WRONLY | O_CREAT | O_EXCL, 0666));
    SHOW(touch("dangling") + access("d/new", F_OK));
    SHOW(rmdir("short"));
    SHOW(unlink("short") + access("d/e", F_OK));
}

/* With an argument it makes no links, as a folder of the host's takes none. */
int main(int argc, char **argv) {
    umask(022);
    getcwd(start, sizeof start);
    contents();
    pipes();
    folders();
    if (argc == 1) links();
}
