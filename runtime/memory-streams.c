/* fmemopen and open_memstream. */

struct memory_stream {
    struct stream stream;
    char *bytes;
    size_t position, length, size;
    int frees;
    /* Where a stream that grows tells of itself. */
    char **told_bytes;
    size_t *told_length;
};

static long read_memory(struct stream *stream, void *bytes, size_t size) {
    struct memory_stream *memory = (struct memory_stream *)stream;
    size = memory->position < memory->length ? smaller(size, memory->length - memory->position) : 0;
    memcpy(bytes, memory->bytes + memory->position, size);
    memory->position += size;
    return size;
}

static void tell(struct memory_stream *memory) {
    if (!memory->told_bytes) return;
    *memory->told_bytes = memory->bytes;
    *memory->told_length = smaller(memory->position, memory->length);
}

static long write_memory(struct stream *stream, const void *bytes, size_t size) {
    struct memory_stream *memory = (struct memory_stream *)stream;
    if (stream->appends) memory->position = memory->length;
    if (memory->told_bytes && memory->position + size >= memory->size) {
        size_t larger = 2 * (memory->position + size);
        char *moved = realloc(memory->bytes, larger);
        if (!moved) return fail(ENOMEM);
        memset(moved + memory->size, 0, larger - memory->size);
        memory->bytes = moved;
        memory->size = larger;
    }
    if (!(size = smaller(size, memory->size - memory->position))) return fail(ENOSPC);
    memcpy(memory->bytes + memory->position, bytes, size);
    memory->position += size;
    if (memory->position > memory->length) {
        memory->length = memory->position;
        if (memory->length < memory->size) memory->bytes[memory->length] = 0;
        else if (!(stream->file.flags & __SRD)) memory->bytes[memory->size - 1] = 0;
    }
    tell(memory);
    return size;
}

static long seek_memory(struct stream *stream, long offset, int whence) {
    struct memory_stream *memory = (struct memory_stream *)stream;
    long position = offset + (whence == SEEK_CUR ? memory->position : whence == SEEK_END ? memory->length : 0);
    if ((unsigned)whence > SEEK_END || position < 0 || (!memory->told_bytes && (size_t)position > memory->size)) return fail(EINVAL);
    memory->position = position;
    tell(memory);
    return position;
}

static int close_memory(struct stream *stream) {
    struct memory_stream *memory = (struct memory_stream *)stream;
    if (memory->frees) free(memory->bytes);
    tell(memory);
    return 0;
}

static const struct medium memory_medium = {read_memory, write_memory, seek_memory, close_memory};

static struct memory_stream *new_memory_stream(char *bytes, size_t size) {
    char *used = bytes ? bytes : calloc(1, size);
    struct memory_stream *memory = used ? (struct memory_stream *)new_stream(sizeof *memory) : NULL;
    if (memory) memory->bytes = used, memory->size = size;
    else if (!bytes) free(used);
    return memory;
}

LIBRARY FILE *fmemopen(void *bytes, size_t size, const char *mode) {
    int flags = flags_for(mode);
    struct memory_stream *memory = flags < 0 ? NULL : new_memory_stream(bytes, size);
    if (!memory) return NULL;
    memory->frees = !bytes;
    if (*mode == 'w' && size && (flags & ACCESS_BITS) == O_RDWR) memory->bytes[0] = 0;
    if (*mode == 'r') memory->length = size;
    if (*mode == 'a') memory->position = memory->length = strnlen(memory->bytes, size);
    return start_stream(&memory->stream, &memory_medium, -1, flags);
}

LIBRARY FILE *open_memstream(char **bytes, size_t *length) {
    struct memory_stream *memory = new_memory_stream(NULL, 1);
    if (!memory) return NULL;
    memory->told_bytes = bytes;
    memory->told_length = length;
    tell(memory);
    return start_stream(&memory->stream, &memory_medium, -1, O_WRONLY);
}
