/* A FILE of the runtime's. It starts as picolibc's does, whose own kind (for sprintf, or from fdevopen) has only
 * `put` and `get`. Places in the buffer are indexes, as a stored pointer with an offset would need a box. */
#pragma once
#include "linux.h"
#include <stdio.h>

#define OWN_STREAM 0x80

/* Room before what was read, for ungetc. */
#define PUSHBACK 8

enum orientation { NARROW = -1, UNDECIDED, WIDE };

struct stream;

/* A descriptor, or memory. Each gives -1 for a failure. */
struct medium {
    long (*read)(struct stream *, void *bytes, size_t size);
    long (*write)(struct stream *, const void *bytes, size_t size);
    long (*seek)(struct stream *, long offset, int whence);
    int (*close)(struct stream *);
};

struct stream {
    FILE file;
    const struct medium *medium;
    unsigned char *buffer;
    /* Bytes from `next` to `end` are yet to be read, or the first `pending` to be written, and never both. */
    unsigned capacity, next, end, pending;
    int descriptor, buffering, appends;
    enum orientation orientation;
    /* The list of all that are open. */
    struct stream *following;
};

extern struct stream __zor_streams[3];
extern const struct medium __zor_descriptor_medium;
extern void (*__zor_at_exit)(void);

int __zor_get(FILE *);
int __zor_put(char, FILE *);
int __zor_flush(FILE *);
/* Writes what is pending. */
int __zor_drain(struct stream *);
/* For wprintf, `wide` is the format, of which `format` is a narrow copy, and `put` takes wide characters.
 * `gathering` is the stream if it is buffered only for this call. */
int __zor_print(FILE *, const char *format, const wchar_t *wide, va_list, struct stream *gathering);

#define STREAM_HEAD(access) FDEV_SETUP_STREAM(__zor_put, __zor_get, __zor_flush, OWN_STREAM | (access))

static inline struct stream *own(FILE *file) { return file->flags & OWN_STREAM ? (struct stream *)file : NULL; }

/* The first use decides. */
static inline FILE *orient(FILE *file, enum orientation orientation) {
    if (own(file) && !own(file)->orientation) own(file)->orientation = orientation;
    return file;
}

static inline int refuse(FILE *file) {
    file->flags |= __SERR;
    return fail(EBADF);
}
