/* Copies a file. Try: zor run programs/c/copy.c --dir . -- FROM TO */
#include <stdio.h>

static int fail(const char *name) {
    perror(name);
    return 1;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: copy FROM TO\n", stderr);
        return 2;
    }
    FILE *from = fopen(argv[1], "rb");
    if (!from) return fail(argv[1]);
    FILE *to = fopen(argv[2], "wb");
    if (!to) return fail(argv[2]);

    char bytes[1000];
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, from)) > 0;) {
        if (fwrite(bytes, 1, count, to) < count) return fail(argv[2]);
    }
    if (ferror(from)) return fail(argv[1]);
    fclose(from);
    return fclose(to) == 0 ? 0 : fail(argv[2]);
}
