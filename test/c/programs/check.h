#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) ((condition) ? (void)0 : failed(__LINE__, #condition))
#define OPAQUE __attribute__((noipa))

static void failed(int line, const char *condition) {
    printf("line %d: %s\n", line, condition);
    exit(1);
}
