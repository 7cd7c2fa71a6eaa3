/* The string functions that picolibc does a word at a time, which reads past a string's last byte.
 * These are unrolled instead. */

#define STRIDE 8

LIBRARY size_t strlen(const char *text) {
    for (const char *at = text;; at += STRIDE) {
#pragma GCC unroll 8
        for (int i = 0; i < STRIDE; i++) {
            if (!at[i]) return (size_t)(at - text) + i;
        }
    }
}

LIBRARY int strcmp(const char *first, const char *second) {
    for (;; first += STRIDE, second += STRIDE) {
#pragma GCC unroll 8
        for (int i = 0; i < STRIDE; i++) {
            unsigned char a = first[i], b = second[i];
            if (a != b || !a) return a - b;
        }
    }
}

LIBRARY char *strcpy(char *restrict start, const char *restrict from) {
    for (char *to = start;; to += STRIDE, from += STRIDE) {
#pragma GCC unroll 8
        for (int i = 0; i < STRIDE; i++) {
            if (!(to[i] = from[i])) return start;
        }
    }
}

/* picolibc's loses an empty last field. */
LIBRARY char *strsep(char **rest, const char *separators) {
    char *field = *rest;
    if (!field) return NULL;
    char *end = field + strcspn(field, separators);
    *rest = *end ? end + 1 : NULL;
    if (*end) *end = 0;
    return field;
}
