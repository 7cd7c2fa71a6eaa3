/* Opening, positioning and closing streams, and the rest of stdio.h that needs files. */
#include "../stream.h"
#include <fcntl.h>

#define BUFFER_BYTES (PUSHBACK + 4096)
#define TEMPORARY_NAME P_tmpdir "/zorXXXXXX"
#define ACCESS_BITS 3
#define LINUX_GETFL 3
#define LINUX_SETFL 4

/* Memory that a stream writes to may be gone by now, and no one could read it. */
static void drain_all(void) {
    for (struct stream *stream = __zor_streams; stream; stream = stream->following) {
        if (stream->descriptor >= 0) __zor_drain(stream);
    }
}

/* Linux's flags for a mode of fopen. */
static int flags_for(const char *mode) {
    int flags = *mode == 'w' ? O_WRONLY | LINUX_CREATE | LINUX_TRUNCATE : *mode == 'a' ? O_WRONLY | LINUX_CREATE | LINUX_APPEND : 0;
    if (!flags && *mode != 'r') return fail(EINVAL);
    while (*++mode && *mode != ',') {
        if (*mode == '+') flags = (flags & ~ACCESS_BITS) | O_RDWR;
        if (*mode == 'x' && flags & LINUX_CREATE) flags |= LINUX_EXCLUSIVE;
        if (*mode == 'e') flags |= LINUX_CLOEXEC;
    }
    return flags;
}

static int is_standard(const struct stream *stream) {
    return stream == &__zor_streams[0] || stream == &__zor_streams[1] || stream == &__zor_streams[2];
}

/* All but its buffer and its place in the list. */
static FILE *start_stream(struct stream *stream, const struct medium *medium, int descriptor, int flags) {
    int access = flags & ACCESS_BITS, error = errno;
    *stream = (struct stream){
        STREAM_HEAD(access == O_RDWR ? __SRD | __SWR : access == O_WRONLY ? __SWR : __SRD), medium, stream->buffer,
        stream->capacity, .descriptor = descriptor, .appends = flags & LINUX_APPEND, .following = stream->following};
    if (stream->appends && access == O_WRONLY) medium->seek(stream, 0, SEEK_END);
    errno = error;
    __zor_at_exit = drain_all;
    return &stream->file;
}

/* `size` may leave room for more fields. The buffer is an object of its own, so that it has bounds. */
static struct stream *new_stream(size_t size) {
    struct stream *stream = calloc(1, size);
    if (!stream || !(stream->buffer = malloc(BUFFER_BYTES))) return free(stream), NULL;
    stream->capacity = BUFFER_BYTES;
    stream->following = __zor_streams[2].following;
    return __zor_streams[2].following = stream;
}

static FILE *stream_for(int descriptor, int flags) {
    struct stream *stream = descriptor < 0 ? NULL : new_stream(sizeof *stream);
    return stream ? start_stream(stream, &__zor_descriptor_medium, descriptor, flags) : NULL;
}

/* A standard stream stays, and refuses all use. */
static void discard(struct stream *stream) {
    if (is_standard(stream)) {
        stream->file.flags = OWN_STREAM;
        stream->descriptor = -1;
        stream->next = stream->end = 0;
        return;
    }
    struct stream *before = &__zor_streams[2];
    while (before->following != stream) before = before->following;
    before->following = stream->following;
    free(stream->buffer);
    free(stream);
}

static int open_path(const char *path, int flags, int mode) {
    return flags < 0 ? -1 : linux_call(OPENAT, CURRENT_FOLDER, path, flags, mode);
}

LIBRARY FILE *fopen(const char *path, const char *mode) {
    int flags = flags_for(mode);
    return stream_for(open_path(path, flags, 0666), flags);
}

static int permits(int descriptor, int flags) {
    int has = flags < 0 ? -1 : linux_call(FCNTL, descriptor, LINUX_GETFL);
    if (has < 0) return 0;
    if ((has & ACCESS_BITS) != O_RDWR && (has ^ flags) & ACCESS_BITS) return fail(EINVAL), 0;
    return !(flags & ~has & LINUX_APPEND) || linux_call(FCNTL, descriptor, LINUX_SETFL, has | LINUX_APPEND) == 0;
}

/* One on the console's output holds nothing back, like stdout. */
LIBRARY FILE *fdopen(int descriptor, const char *mode) {
    int flags = flags_for(mode), error = errno;
    FILE *file = permits(descriptor, flags) ? stream_for(descriptor, flags) : NULL;
    if (file && file->flags & __SWR && seek_descriptor(descriptor, 0, SEEK_CUR) < 0) own(file)->buffering = _IONBF, errno = error;
    return file;
}

/* The stream keeps its descriptor's number, so that stdout stays 1. */
LIBRARY FILE *freopen(const char *path, const char *mode, FILE *file) {
    struct stream *stream = own(file);
    if (!stream || stream->medium != &__zor_descriptor_medium) return fail(EBADF), NULL;
    int flags = flags_for(mode), kept = stream->descriptor, buffering = stream->buffering;
    __zor_flush(file);
    int descriptor = path ? open_path(path, flags, 0666) : permits(kept, flags) ? kept : -1, error = errno;
    if (descriptor < 0) {
        linux_call(CLOSE, kept);
        discard(stream);
        return fail(error), NULL;
    }
    if (!path && seek_descriptor(kept, 0, SEEK_SET) < 0) return errno = error, file->flags &= ~(__SEOF | __SERR), file;
    if (!path && flags & LINUX_TRUNCATE) linux_call(FTRUNCATE, kept);
    if (descriptor != kept && kept >= 0) {
        linux_call(DUP3, descriptor, kept, flags & LINUX_CLOEXEC);
        linux_call(CLOSE, descriptor);
    }
    unsigned char *larger = stream->capacity < BUFFER_BYTES ? malloc(BUFFER_BYTES) : NULL;
    if (larger) stream->buffer = larger, stream->capacity = BUFFER_BYTES;
    start_stream(stream, &__zor_descriptor_medium, kept >= 0 ? kept : descriptor, flags);
    if (file == stderr || seek_descriptor(stream->descriptor, 0, SEEK_CUR) < 0) stream->buffering = buffering;
    errno = error;
    return file;
}

LIBRARY int fclose(FILE *file) {
    struct stream *stream = own(file);
    if (!stream) return file->flags & __SCLOSE ? ((struct __file_close *)file)->close(file) : 0;
    int result = __zor_flush(file);
    result |= stream->medium->close(stream);
    discard(stream);
    return result;
}

LIBRARY int fileno(FILE *file) { return own(file) && own(file)->descriptor >= 0 ? own(file)->descriptor : fail(EBADF); }

/* The program's buffer is never used, so it may go out of scope. stdout and stderr on the console stay unbuffered. */
static int set_buffering(FILE *file, int buffering) {
    struct stream *stream = own(file);
    if (!stream || (buffering != _IOFBF && buffering != _IOLBF && buffering != _IONBF)) return fail(EINVAL);
    if (stream->capacity == BUFFER_BYTES || !(file->flags & __SWR)) stream->buffering = buffering;
    return __zor_drain(stream);
}

LIBRARY int setvbuf(FILE *file, char *buffer, int buffering, size_t size) { return set_buffering(file, buffering); }
LIBRARY void setbuf(FILE *file, char *buffer) { set_buffering(file, buffer ? _IOFBF : _IONBF); }

static int seek_to(FILE *file, long offset, int whence) {
    struct stream *stream = own(file);
    if (!stream) return fail(ESPIPE);
    if (__zor_drain(stream)) return -1;
    if (whence == SEEK_CUR && __builtin_sub_overflow(offset, stream->end - stream->next, &offset)) return fail(EINVAL);
    if (stream->medium->seek(stream, offset, whence) < 0) return -1;
    stream->next = stream->end = 0;
    file->flags &= ~__SEOF;
    return 0;
}

static long position_of(FILE *file) {
    struct stream *stream = own(file);
    if (!stream) return fail(ESPIPE);
    long position = stream->medium->seek(stream, 0, stream->appends && stream->pending ? SEEK_END : SEEK_CUR);
    return position < 0 ? -1 : position + stream->pending - (stream->end - stream->next);
}

LIBRARY int fseek(FILE *file, long offset, int whence) { return seek_to(file, offset, whence); }
LIBRARY int fseeko(FILE *file, off_t offset, int whence) { return seek_to(file, offset, whence); }
LIBRARY int fsetpos(FILE *file, const fpos_t *position) { return seek_to(file, *position, SEEK_SET); }
LIBRARY long ftell(FILE *file) { return position_of(file); }
LIBRARY off_t ftello(FILE *file) { return position_of(file); }
LIBRARY int fgetpos(FILE *file, fpos_t *position) { return (*position = position_of(file)) < 0 ? -1 : 0; }

LIBRARY void rewind(FILE *file) {
    seek_to(file, 0, SEEK_SET);
    file->flags &= ~(__SERR | __SEOF);
}

LIBRARY int remove(const char *path) {
    if (linux_call(UNLINKAT, CURRENT_FOLDER, path) == 0) return 0;
    return errno == EISDIR ? linux_call(UNLINKAT, CURRENT_FOLDER, path, LINUX_AT_REMOVEDIR) : -1;
}

LIBRARY int rename(const char *from, const char *to) { return linux_call(RENAMEAT, CURRENT_FOLDER, from, CURRENT_FOLDER, to); }

/* picolibc's prints a colon after an empty text, and "(null)". */
LIBRARY void perror(const char *text) {
    const char *cause = strerror(errno);
    if (text && *text) fprintf(stderr, "%s: %s\n", text, cause);
    else fprintf(stderr, "%s\n", cause);
}

static int make_file(const char *path, int flags) { return open_path(path, flags | O_RDWR | LINUX_CREATE | LINUX_EXCLUSIVE, 0600); }
static int make_folder(const char *path, int flags) { return linux_call(MKDIRAT, CURRENT_FOLDER, path, 0700); }

static int make_nothing(const char *path, int flags) {
    struct linux_status status;
    return linux_status(CURRENT_FOLDER, path, LINUX_AT_NOFOLLOW, &status) == 0 ? fail(EEXIST) : errno == ENOENT ? 0 : -1;
}

/* Names are counted, so that runs are alike and random() is left alone. */
static int make_unique(char *pattern, int suffix, int (*make)(const char *, int), int flags) {
    static unsigned counter;
    int start = (int)strlen(pattern) - suffix - 6, error = errno, result;
    if (suffix < 0 || start < 0 || memcmp(pattern + start, "XXXXXX", 6)) return fail(EINVAL);
    do {
        for (unsigned rest = counter++, place = 6; place-- > 0; rest /= 26) pattern[start + place] = 'a' + rest % 26;
    } while ((result = make(pattern, flags)) < 0 && errno == EEXIST);
    if (result >= 0) errno = error;
    return result;
}

LIBRARY int mkstemp(char *pattern) { return make_unique(pattern, 0, make_file, 0); }
LIBRARY int mkstemps(char *pattern, int suffix) { return make_unique(pattern, suffix, make_file, 0); }
LIBRARY int mkostemp(char *pattern, int flags) { return make_unique(pattern, 0, make_file, flags & O_APPEND ? LINUX_APPEND : 0); }
LIBRARY char *mkdtemp(char *pattern) { return make_unique(pattern, 0, make_folder, 0) < 0 ? NULL : pattern; }

LIBRARY char *mktemp(char *pattern) {
    if (make_unique(pattern, 0, make_nothing, 0) < 0) *pattern = 0;
    return pattern;
}

LIBRARY char *tmpnam(char *name) {
    static char own_name[L_tmpnam];
    name = strcpy(name ? name : own_name, TEMPORARY_NAME);
    return make_unique(name, 0, make_nothing, 0) < 0 ? NULL : name;
}

LIBRARY FILE *tmpfile(void) {
    char name[] = TEMPORARY_NAME;
    int descriptor = make_unique(name, 0, make_file, 0);
    if (descriptor >= 0) linux_call(UNLINKAT, CURRENT_FOLDER, name);
    return stream_for(descriptor, O_RDWR);
}

static int print_to_descriptor(int descriptor, const char *format, va_list list) {
    unsigned char buffer[256];
    struct stream stream = {STREAM_HEAD(__SWR), &__zor_descriptor_medium, buffer, sizeof buffer, .descriptor = descriptor, .buffering = _IONBF};
    return vfprintf(&stream.file, format, list);
}

LIBRARY int vdprintf(int descriptor, const char *format, va_list list) { return print_to_descriptor(descriptor, format, list); }

LIBRARY int dprintf(int descriptor, const char *format, ...) { return WITH_LIST(format, print_to_descriptor(descriptor, format, list)); }

/* There is one thread. */
LIBRARY void flockfile(FILE *file) {}
LIBRARY void funlockfile(FILE *file) {}
LIBRARY int ftrylockfile(FILE *file) { return 0; }
LIBRARY int getc_unlocked(FILE *file) { return fgetc(file); }
LIBRARY int getchar_unlocked(void) { return fgetc(stdin); }
LIBRARY int putc_unlocked(int byte, FILE *file) { return fputc(byte, file); }
LIBRARY int putchar_unlocked(int byte) { return fputc(byte, stdout); }

#include "../memory-streams.c"
