/* The malloc family, over either machine's heap. */
#include <malloc.h>

#define MALLOC_ALIGNMENT 16

/* Each machine has its own heap behind these. take_block gives null if it cannot. */
static void *take_block(size_t size, size_t alignment);
static void release_block(void *block);
static size_t block_size(void *block);

static inline void *allocate(size_t size, size_t alignment) {
    void *block = take_block(size, alignment);
    if (!block) errno = ENOMEM;
    return block;
}

static int is_alignment(size_t alignment) { return alignment != 0 && (alignment & (alignment - 1)) == 0; }

LIBRARY void *malloc(size_t size) { return allocate(size, MALLOC_ALIGNMENT); }

LIBRARY void free(void *block) {
    if (block) release_block(block);
}

LIBRARY void *calloc(size_t count, size_t size) {
    size_t total;
    if (__builtin_mul_overflow(count, size, &total)) total = SIZE_MAX;
    void *block = malloc(total);
#ifdef ZOR_FLAT
    if (block) memset(block, 0, total);
#endif
    return block;
}

/* Always moves, so that a stale copy of the old pointer is caught. */
LIBRARY void *realloc(void *block, size_t size) {
    if (!block) return malloc(size);
    size_t old_size = block_size(block);
    void *moved = malloc(size);
    if (!moved) return NULL;
    memcpy(moved, block, size < old_size ? size : old_size);
    free(block);
    return moved;
}

LIBRARY void *aligned_alloc(size_t alignment, size_t size) {
    if (is_alignment(alignment)) return allocate(size, alignment);
    errno = EINVAL;
    return NULL;
}

LIBRARY void *memalign(size_t alignment, size_t size) { return aligned_alloc(alignment, size); }

LIBRARY int posix_memalign(void **result, size_t alignment, size_t size) {
    if (!is_alignment(alignment) || alignment < sizeof(void *)) return EINVAL;
    void *block = take_block(size, alignment);
    if (!block) return ENOMEM;
    *result = block;
    return 0;
}

LIBRARY size_t malloc_usable_size(void *block) { return block ? block_size(block) : 0; }
