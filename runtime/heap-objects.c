/* On the object machine a block is an object: zeroed, with exact bounds, and collected. */
#include <unistd.h>

static inline void *take_block(size_t size, size_t alignment) {
    return (void *)service(SERVICE_ALLOCATE, as_data(size), alignment, 0);
}

static inline void release_block(void *block) { service(SERVICE_FREE, (word)block, 0, 0); }
static inline size_t block_size(void *block) { return service(SERVICE_BLOCK_SIZE, (word)block, 0, 0); }

/* There is no stretch of addresses to extend. */
LIBRARY void *sbrk(ptrdiff_t increment) { return (void *)fail(ENOMEM); }
