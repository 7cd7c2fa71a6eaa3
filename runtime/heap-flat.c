/* A conventional allocator for the flat machine: a free list for each size class, and no checks. */
#include <unistd.h>

/* Stands just below each block. */
struct block_header {
    size_t size;
    /* From the start of the cell, which is further for a block with a large alignment. */
    uint32_t offset : 24;
    uint32_t size_class : 8;
};

#define SMALL_CELL_BYTES 512
#define SIZE_CLASSES 128
#define LARGEST_BLOCK (1u << 30)
#define LARGEST_ALIGNMENT (1u << 20)
#define BREAK_STEP (64u << 10)

static void *free_cells[SIZE_CLASSES];

static void *extend_heap(ptrdiff_t increment) {
    static word next, limit;
    if (!next) next = limit = service(SERVICE_BREAK, 0, 0, 0);
    word start = next, end = next + increment;
    if ((end < start) != (increment < 0)) return NULL;
    if (end > limit) limit = service(SERVICE_BREAK, end + BREAK_STEP, 0, 0);
    if (end > limit) limit = service(SERVICE_BREAK, end, 0, 0);
    if (end > limit) return NULL;
    next = end;
    return (void *)start;
}

LIBRARY void *sbrk(ptrdiff_t increment) {
    void *start = extend_heap(increment);
    return start ? start : (void *)fail(ENOMEM);
}

/* Small cells come in steps of 16 bytes, and larger ones in four steps to each doubling. */
static unsigned round_to_class(size_t *bytes) {
    unsigned shift = 4, first = 0;
    if (*bytes > SMALL_CELL_BYTES) {
        shift = 29 - __builtin_clz(*bytes - 1);
        first = 4 * shift;
    }
    size_t steps = ((*bytes - 1) >> shift) + 1;
    *bytes = steps << shift;
    return first + steps;
}

/* A cell starts a header's length below a multiple of 16. */
static char *new_cell(size_t bytes) {
    size_t gap = -((word)extend_heap(0) + sizeof(struct block_header)) % MALLOC_ALIGNMENT;
    char *start = extend_heap(gap + bytes);
    return start ? start + gap : NULL;
}

static struct block_header *header_of(void *block) { return (struct block_header *)block - 1; }

static void *take_block(size_t size, size_t alignment) {
    if (size > LARGEST_BLOCK || alignment > LARGEST_ALIGNMENT) return NULL;
    size_t bytes = size + sizeof(struct block_header) + (alignment > MALLOC_ALIGNMENT ? alignment : 0);
    unsigned size_class = round_to_class(&bytes);
    char *cell = free_cells[size_class];
    if (cell) free_cells[size_class] = (void *)*(word *)cell;
    else if (!(cell = new_cell(bytes))) return NULL;
    char *block = (char *)(((word)cell + sizeof(struct block_header) + alignment - 1) & -alignment);
    *header_of(block) = (struct block_header){size, block - cell, size_class};
    return block;
}

static void release_block(void *block) {
    struct block_header header = *header_of(block);
    word *cell = (word *)((char *)block - header.offset);
    *cell = (word)free_cells[header.size_class];
    free_cells[header.size_class] = cell;
}

static size_t block_size(void *block) { return header_of(block)->size; }
