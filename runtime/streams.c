/* Reading and writing streams. The console's output is never held back, so a fault loses none of it. */
#include "stream.h"

#define CONSOLE_BUFFER_BYTES 256
#define FIRST_LINE_BYTES 120

/* How picolibc's own streams mark the one byte that was put back. */
#define UNGET_MARK 0x8000

static long read_descriptor(struct stream *stream, void *bytes, size_t size) {
    return linux_call(READ, stream->descriptor, bytes, as_data(size));
}

static long write_descriptor(struct stream *stream, const void *bytes, size_t size) {
    long count = service(WRITE, stream->descriptor, (word)bytes, as_data(size));
    return count < 0 ? fail(error_for(-count)) : count;
}

static long seek_stream(struct stream *stream, long offset, int whence) {
    return seek_descriptor(stream->descriptor, offset, whence);
}

static int close_descriptor(struct stream *stream) { return linux_call(CLOSE, stream->descriptor); }

const struct medium __zor_descriptor_medium = {read_descriptor, write_descriptor, seek_stream, close_descriptor};

static unsigned char console_buffers[3][CONSOLE_BUFFER_BYTES] __attribute__((aligned(4)));

#define CONSOLE(number, access, next_stream) \
    {STREAM_HEAD(access), &__zor_descriptor_medium, console_buffers[number], CONSOLE_BUFFER_BYTES, \
     .descriptor = number, .buffering = number ? _IONBF : _IOFBF, .following = next_stream}

struct stream __zor_streams[3] = {
    CONSOLE(0, __SRD, &__zor_streams[1]), CONSOLE(1, __SWR, &__zor_streams[2]), CONSOLE(2, __SWR, NULL)};

LIBRARY FILE *const stdin = &__zor_streams[0].file;
LIBRARY FILE *const stdout = &__zor_streams[1].file;
LIBRARY FILE *const stderr = &__zor_streams[2].file;

/* GCC would take the value above for granted, though a program may define its own. */
#define AS_LINKED(stream) (*(FILE *const volatile *)&stream)

/* Returns how many bytes went. */
static size_t send(struct stream *stream, const unsigned char *bytes, size_t size) {
    size_t sent = 0;
    while (sent < size) {
        long count = stream->medium->write(stream, bytes + sent, size - sent);
        if (count <= 0) return stream->file.flags |= __SERR, sent;
        sent += count;
    }
    return sent;
}

int __zor_drain(struct stream *stream) {
    size_t size = stream->pending;
    stream->pending = 0;
    return send(stream, stream->buffer, size) == size ? 0 : EOF;
}

/* Gives back what was read ahead. The console cannot take it, so there it stays. */
static void unread(struct stream *stream) {
    int error = errno;
    if (stream->next == stream->end || stream->medium->seek(stream, (long)stream->next - (long)stream->end, SEEK_CUR) >= 0)
        stream->next = stream->end = 0;
    errno = error;
}

int __zor_flush(FILE *file) {
    struct stream *stream = (struct stream *)file;
    if (stream->end) unread(stream);
    return __zor_drain(stream);
}

static inline void begin_writing(struct stream *stream) {
    if (!stream->orientation) stream->orientation = NARROW;
    if (!stream->end) return;
    unread(stream);
    stream->next = stream->end = 0;
}

/* It is already writing, and one more byte will not make it drain. */
static inline int has_room(const struct stream *stream) {
    return stream->pending && stream->pending + 1 < stream->capacity && stream->buffering == _IOFBF;
}

static __attribute__((noinline)) int put_and_drain(char byte, struct stream *stream) {
    begin_writing(stream);
    stream->buffer[stream->pending++] = byte;
    int waits = stream->buffering == _IOFBF || (stream->buffering == _IOLBF && byte != '\n');
    return (waits && stream->pending < stream->capacity) || !__zor_drain(stream) ? (unsigned char)byte : _FDEV_ERR;
}

int __zor_put(char byte, FILE *file) {
    struct stream *stream = (struct stream *)file;
    if (has_room(stream)) return stream->buffer[stream->pending++] = byte;
    /* The console's way. If it fails, the long way finds out why. */
    int goes_at_once = stream->buffering == _IONBF && stream->orientation && !stream->end;
    if (goes_at_once && (*stream->buffer = byte, service(WRITE, stream->descriptor, (word)stream->buffer, 1) == 1)) return byte;
    return put_and_drain(byte, stream);
}

/* Returns whether there is more to read. With no buffering, it takes no more than is `wanted`. */
static int refill(struct stream *stream, size_t wanted) {
    if (!(stream->file.flags & __SRD)) return refuse(&stream->file), 0;
    if (stream->file.flags & __SEOF || __zor_drain(stream)) return 0;
    orient(&stream->file, NARROW);
    size_t room = stream->capacity - PUSHBACK;
    long count = stream->medium->read(stream, stream->buffer + PUSHBACK, stream->buffering == _IONBF ? smaller(wanted, room) : room);
    if (count <= 0) return stream->file.flags |= count ? __SERR : __SEOF, 0;
    stream->next = PUSHBACK;
    stream->end = PUSHBACK + count;
    return 1;
}

int __zor_get(FILE *file) {
    struct stream *stream = (struct stream *)file;
    if (stream->next < stream->end || refill(stream, 1)) return stream->buffer[stream->next++];
    return file->flags & __SEOF ? _FDEV_EOF : _FDEV_ERR;
}

static __attribute__((noinline)) int get_slowly(FILE *file) {
    if (!(file->flags & __SRD)) return refuse(file);
    int unget = file->unget, byte = unget ? unget & 0xff : file->get(file);
    file->unget = 0;
    if (byte >= 0) return (unsigned char)byte;
    file->flags |= byte == _FDEV_ERR ? __SERR : __SEOF;
    return EOF;
}

static inline int get_byte(FILE *file) {
    struct stream *stream = own(file);
    return stream && stream->next < stream->end ? stream->buffer[stream->next++] : get_slowly(file);
}

static __attribute__((noinline)) int put_slowly(int byte, FILE *file) {
    if (!(file->flags & __SWR)) return refuse(file);
    return file->put(byte, file) < 0 ? file->flags |= __SERR, EOF : (unsigned char)byte;
}

static inline int put_byte(int byte, FILE *file) {
    struct stream *stream = own(file);
    return stream && has_room(stream) ? stream->buffer[stream->pending++] = byte : put_slowly(byte, file);
}

static size_t put_bytes(const unsigned char *bytes, size_t size, FILE *file) {
    struct stream *stream = own(file);
    size_t done = 0;
    if (!stream || !(file->flags & __SWR) || stream->buffering == _IOLBF) {
        while (done < size && put_byte(bytes[done], file) != EOF) done++;
        return done;
    }
    begin_writing(stream);
    if (stream->buffering == _IONBF || size >= stream->capacity - stream->pending) {
        if (__zor_drain(stream)) return 0;
        if (stream->buffering == _IONBF || size >= stream->capacity) return send(stream, bytes, size);
    }
    memcpy(stream->buffer + stream->pending, bytes, size);
    stream->pending += size;
    return size;
}

/* Through the buffer, so that only the bytes that arrive need room. */
static size_t get_bytes(unsigned char *bytes, size_t size, FILE *file) {
    struct stream *stream = own(file);
    size_t done = 0;
    for (int byte; !stream && done < size && (byte = get_slowly(file)) != EOF;) bytes[done++] = byte;
    while (stream && done < size && (stream->next < stream->end || refill(stream, size - done))) {
        size_t count = smaller(size - done, stream->end - stream->next);
        memcpy(bytes + done, stream->buffer + stream->next, count);
        stream->next += count;
        done += count;
    }
    return done;
}

static size_t total_of(size_t size, size_t count) {
    size_t total;
    return __builtin_mul_overflow(size, count, &total) ? SIZE_MAX : total;
}

LIBRARY size_t fwrite(const void *items, size_t size, size_t count, FILE *file) {
    return size && count ? put_bytes(items, total_of(size, count), file) / size : 0;
}

LIBRARY size_t fread(void *items, size_t size, size_t count, FILE *file) {
    return size && count ? get_bytes(items, total_of(size, count), file) / size : 0;
}

LIBRARY int fputc(int byte, FILE *file) { return put_byte(byte, file); }
LIBRARY int(putc)(int byte, FILE *file) { return put_byte(byte, file); }
LIBRARY int fgetc(FILE *file) { return get_byte(file); }
LIBRARY int(getc)(FILE *file) { return get_byte(file); }

static int put_text_to(const char *text, FILE *file) {
    size_t length = 0;
    while (text[length]) length++;
    return put_bytes((const unsigned char *)text, length, file) == length ? 0 : EOF;
}

LIBRARY int fputs(const char *text, FILE *file) { return put_text_to(text, file); }

LIBRARY int puts(const char *text) {
    FILE *file = AS_LINKED(stdout);
    return put_text_to(text, file) || put_byte('\n', file) == EOF ? EOF : 0;
}

LIBRARY int ungetc(int byte, FILE *file) {
    struct stream *stream = own(file);
    if (byte == EOF || !(file->flags & __SRD) || (stream ? __zor_drain(stream) : file->unget)) return EOF;
    if (stream && stream->next == stream->end) stream->next = stream->end = PUSHBACK;
    if (!stream) file->unget = (unsigned char)byte | UNGET_MARK;
    else if (stream->next) stream->buffer[--stream->next] = byte;
    else return EOF;
    file->flags &= ~__SEOF;
    return (unsigned char)byte;
}

LIBRARY int fflush(FILE *file) {
    if (file) return file->flush ? file->flush(file) : 0;
    int result = 0;
    for (struct stream *stream = __zor_streams; stream; stream = stream->following) result |= __zor_drain(stream);
    return result;
}

LIBRARY char *fgets(char *restrict line, int size, FILE *restrict file) {
    if (size <= 0) return NULL;
    int length = 0, next = 0;
    while (length < size - 1 && next != '\n' && (next = get_byte(file)) != EOF) line[length++] = next;
    if (next == EOF && (length == 0 || !feof(file))) return NULL;
    line[length] = 0;
    return line;
}

LIBRARY char *gets(char *line) {
    int length = 0, next;
    while ((next = get_byte(AS_LINKED(stdin))) != EOF && next != '\n') line[length++] = next;
    if (next == EOF && length == 0) return NULL;
    line[length] = 0;
    return line;
}

static ssize_t get_until(char **line, size_t *capacity, int delimiter, FILE *file) {
    if (!line || !capacity) return fail(EINVAL);
    if (!*line) *capacity = 0;
    size_t length = 0;
    for (int next; (next = get_byte(file)) != EOF;) {
        if (length + 2 > *capacity) {
            size_t larger = 2 * length + FIRST_LINE_BYTES;
            char *moved = realloc(*line, larger);
            if (!moved) return fail(ENOMEM);
            *line = moved;
            *capacity = larger;
        }
        (*line)[length++] = next;
        if (next == (unsigned char)delimiter) break;
    }
    if (length) (*line)[length] = 0;
    return length ? (ssize_t)length : -1;
}

LIBRARY ssize_t getdelim(char **restrict line, size_t *restrict capacity, int delimiter, FILE *restrict file) {
    return get_until(line, capacity, delimiter, file);
}

LIBRARY ssize_t getline(char **restrict line, size_t *restrict capacity, FILE *restrict file) {
    return get_until(line, capacity, '\n', file);
}
