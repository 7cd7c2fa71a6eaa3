/* The three standard streams. Output is not buffered here, so a fault loses none of it. */
#include <stdio.h>
#include <unistd.h>

#define FIRST_LINE_BYTES 120

static int put_byte(int descriptor, char byte) {
    return service(SERVICE_WRITE, descriptor, (word)&byte, 1) == 1 ? (unsigned char)byte : _FDEV_ERR;
}

static int put_output(char byte, FILE *stream) { return put_byte(STDOUT_FILENO, byte); }
static int put_error(char byte, FILE *stream) { return put_byte(STDERR_FILENO, byte); }

static int get_input(FILE *stream) {
    static unsigned char input[256];
    static int next, length;
    if (next >= length) {
        next = 0;
        length = service(SERVICE_READ, STDIN_FILENO, (word)input, sizeof input);
        if (length <= 0) return length == 0 ? _FDEV_EOF : _FDEV_ERR;
    }
    return input[next++];
}

static FILE input_stream = FDEV_SETUP_STREAM(NULL, get_input, NULL, _FDEV_SETUP_READ);
static FILE output_stream = FDEV_SETUP_STREAM(put_output, NULL, NULL, _FDEV_SETUP_WRITE);
static FILE error_stream = FDEV_SETUP_STREAM(put_error, NULL, NULL, _FDEV_SETUP_WRITE);

LIBRARY FILE *const stdin = &input_stream;
LIBRARY FILE *const stdout = &output_stream;
LIBRARY FILE *const stderr = &error_stream;

/* picolibc's own takes null, which stands for all streams, as a stream. */
LIBRARY int fflush(FILE *stream) { return stream && stream->flush ? stream->flush(stream) : 0; }

/* picolibc's fgets and gets lose a last line that has no newline. */
LIBRARY char *fgets(char *restrict line, int size, FILE *restrict stream) {
    if (size <= 0) return NULL;
    int length = 0, next = 0;
    while (length < size - 1 && next != '\n' && (next = getc(stream)) != EOF) line[length++] = next;
    if (next == EOF && length == 0) return NULL;
    line[length] = 0;
    return line;
}

LIBRARY char *gets(char *line) {
    int length = 0, next;
    while ((next = getc(stdin)) != EOF && next != '\n') line[length++] = next;
    if (next == EOF && length == 0) return NULL;
    line[length] = 0;
    return line;
}

LIBRARY int fileno(FILE *stream) {
    if (stream == &input_stream) return STDIN_FILENO;
    if (stream == &output_stream) return STDOUT_FILENO;
    return stream == &error_stream ? STDERR_FILENO : fail(EBADF);
}

LIBRARY ssize_t getdelim(char **restrict line, size_t *restrict capacity, int delimiter, FILE *restrict stream) {
    if (!line || !capacity) return fail(EINVAL);
    if (!*line) *capacity = 0;
    size_t length = 0;
    for (int next; (next = getc(stream)) != EOF;) {
        if (length + 2 > *capacity) {
            size_t larger = 2 * length + FIRST_LINE_BYTES;
            char *moved = realloc(*line, larger);
            if (!moved) return fail(ENOMEM);
            *line = moved;
            *capacity = larger;
        }
        (*line)[length++] = next;
        (*line)[length] = 0;
        if (next == (unsigned char)delimiter) break;
    }
    return length ? (ssize_t)length : -1;
}

LIBRARY ssize_t getline(char **restrict line, size_t *restrict capacity, FILE *restrict stream) {
    return getdelim(line, capacity, '\n', stream);
}

static ssize_t transfer(word number, int descriptor, const void *buffer, size_t size) {
    ssize_t result = service(number, descriptor, (word)buffer, size);
    return result < 0 ? fail(-result) : result;
}

LIBRARY ssize_t read(int descriptor, void *buffer, size_t size) {
    return transfer(SERVICE_READ, descriptor, buffer, size);
}

LIBRARY ssize_t write(int descriptor, const void *buffer, size_t size) {
    return transfer(SERVICE_WRITE, descriptor, buffer, size);
}
