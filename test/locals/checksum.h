// What the correct programs share. Each prints a checksum, which the host's must equal.
#include <alloca.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPAQUE __attribute__((noipa)) static

struct pair { int x, y; };
struct wide { int head; char text[13]; long long tail; };
struct huge { int cells[1500]; };
struct item { int key; struct link { struct link *next; } link; };

static unsigned total;
OPAQUE void note(unsigned value) { total = total * 31 + value; }
OPAQUE int same(int value) { return value; }
OPAQUE void fill(void *start, size_t bytes) { for (size_t i = 0; i < bytes; i++) ((char *)start)[i] = i & 63; }
OPAQUE void add(const void *start, size_t bytes) { while (bytes--) note(((const unsigned char *)start)[bytes]); }
OPAQUE void add_back(const char *end, size_t bytes) { while (bytes--) note(*--end); }
OPAQUE void add_between(const int *from, const int *to) { while (to != from) note(*--to); }
#define TOUCH(variable) (fill(&(variable), sizeof(variable)), add(&(variable), sizeof(variable)))

