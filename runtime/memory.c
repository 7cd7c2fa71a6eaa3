/* The mem functions. They move aligned words whole, so that pointers survive, and touch no byte outside
 * the range that they were given. */

typedef unsigned char byte;

#define WORD sizeof(word)
#define BLOCK (8 * WORD)

/* The empty asm stops GCC from narrowing the load to bytes, which a pointer would refuse. */
static inline word load_word(const byte *from) {
    word value = *(const word *)from;
    __asm__("" : "+r"(value));
    return value;
}

static inline void store_word(byte *to, word value) { *(word *)to = value; }

/* The two ranges are out of step, so no pointer can survive: each word goes as its integer view. */
static inline void copy_shifted(byte *to, const byte *from, const byte *end) {
    unsigned held = 8 * misalignment(to);
    word carry = load_word(from);
    for (; misalignment(to); carry >>= 8) *to++ = carry;
    for (from += WORD; from != end; from += WORD, to += WORD) {
        word value = load_word(from);
        store_word(to, carry | value << held);
        carry = value >> (32 - held);
    }
    for (; held; held -= 8, carry >>= 8) *to++ = carry;
}

static inline __attribute__((always_inline)) void copy_upward(byte *to, const byte *from, size_t size) {
    const byte *end = from + size;
    while (misalignment(from) && from != end) *to++ = *from++;
    size_t whole = (size_t)(end - from) & -WORD;
    const byte *words_end = from + whole;
    if (!misalignment(to)) {
        for (const byte *blocks_end = from + (whole & -BLOCK); from != blocks_end; from += BLOCK, to += BLOCK) {
#pragma GCC unroll 8
            for (size_t at = 0; at < BLOCK; at += WORD) store_word(to + at, load_word(from + at));
        }
        for (; from != words_end; from += WORD, to += WORD) store_word(to, load_word(from));
    } else if (whole) {
        copy_shifted(to, from, words_end);
        to += whole;
        from = words_end;
    }
    while (from != end) *to++ = *from++;
}

static inline void copy_downward(byte *to, const byte *start, size_t size) {
    const byte *from = start + size;
    to += size;
    while (misalignment(from) && from != start) *--to = *--from;
    const byte *words_start = from - ((size_t)(from - start) & -WORD);
    if (!misalignment(to)) {
        while (from != words_start) store_word(to -= WORD, load_word(from -= WORD));
    }
    while (from != words_start) {
        word value = load_word(from -= WORD);
#pragma GCC unroll 4
        for (int shift = 24; shift >= 0; shift -= 8) *--to = value >> shift;
    }
    while (from != start) *--to = *--from;
}

LIBRARY void *memcpy(void *to, const void *from, size_t size) {
    copy_upward(to, from, size);
    return to;
}

LIBRARY void *memmove(void *to, const void *from, size_t size) {
    if ((uintptr_t)to - (uintptr_t)from >= size) copy_upward(to, from, size);
    else copy_downward(to, from, size);
    return to;
}

LIBRARY void *mempcpy(void *to, const void *from, size_t size) { return (byte *)memcpy(to, from, size) + size; }

LIBRARY void *memset(void *start, int value, size_t size) {
    byte *to = start, *end = to + size;
    while (misalignment(to) && to != end) *to++ = value;
    word pattern = (byte)value * 0x01010101u;
    size_t whole = (size_t)(end - to) & -WORD;
    byte *words_end = to + whole;
    for (byte *blocks_end = to + (whole & -BLOCK); to != blocks_end; to += BLOCK) {
#pragma GCC unroll 8
        for (size_t at = 0; at < BLOCK; at += WORD) store_word(to + at, pattern);
    }
    for (; to != words_end; to += WORD) store_word(to, pattern);
    while (to != end) *to++ = value;
    return start;
}

/* Structures that hold pointers compare by the pointers' integer views. */
LIBRARY int memcmp(const void *first, const void *second, size_t size) {
    const byte *a = first, *b = second, *end = a + size;
    if (misalignment(a) == misalignment(b)) {
        for (; misalignment(a) && a != end; a++, b++) {
            if (*a != *b) return *a - *b;
        }
        for (const byte *words_end = a + ((size_t)(end - a) & -WORD); a != words_end; a += WORD, b += WORD) {
            word x = load_word(a), y = load_word(b);
            if (x == y) continue;
            while ((byte)(x ^ y) == 0) x >>= 8, y >>= 8;
            return (byte)x - (byte)y;
        }
    }
    for (; a != end; a++, b++) {
        if (*a != *b) return *a - *b;
    }
    return 0;
}
