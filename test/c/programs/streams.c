/* Prints what stdio does with files, for comparing with the host's library. It starts in an empty folder. */
#define _GNU_SOURCE
#include "show.h"
#include <stdlib.h>
#include <unistd.h>

static void put_file(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    fputs(text, file);
    fclose(file);
}

static void show_file(const char *name) {
    FILE *file = fopen(name, "rb");
    printf("%s holds ", name);
    for (int byte; file && (byte = getc(file)) != EOF;) printf(byte < ' ' ? "\\%d" : "%c", byte);
    printf("%s\n", file ? "" : "nothing");
    if (file) fclose(file);
}

static void show_state(FILE *file) { printf("at %ld, eof %d, error %d\n", ftell(file), !!feof(file), !!ferror(file)); }

static void modes(void) {
    const char *modes[] = {"r", "w", "a", "r+", "w+", "a+", "rb+", "r+b", "wx", "w+x", "q", ""};
    for (int exists = 0; exists < 2; exists++) {
        for (unsigned i = 0; i < sizeof modes / sizeof *modes; i++) {
            remove("m");
            if (exists) put_file("m", "0123456789");
            printf("mode '%s'\n", modes[i]);
            FILE *file;
            SHOW((file = fopen("m", modes[i])) ? 0 : -1);
            if (!file) continue;
            show_state(file);
            SHOW(fgetc(file));
            show_state(file);
            clearerr(file);
            SHOW(fseek(file, 2, SEEK_SET));
            SHOW(fputc('x', file));
            show_state(file);
            SHOW(fclose(file));
            show_file("m");
        }
    }
    SHOW(fopen("missing/m", "w") ? 0 : -1);
    SHOW(fopen("m/m", "w") ? 0 : -1);
    SHOW(fopen(".", "w") ? 0 : -1);
    SHOW(fopen("", "r") ? 0 : -1);
    FILE *folder = fopen(".", "r");
    SHOW(getc(folder));
    SHOW(!!ferror(folder));
    fclose(folder);
}

static void positions(void) {
    char text[32] = "";
    fpos_t mark;
    put_file("p", "first\nsecond\nlast");
    FILE *file = fopen("p", "r+");
    SHOW(fgets(text, sizeof text, file) != NULL);
    SHOW(fgetpos(file, &mark));
    SHOW(ungetc('A', file));
    SHOW(ungetc('B', file));
    show_state(file);
    SHOW(fread(text, 2, 2, file));
    puts(text);
    SHOW(ungetc(EOF, file));
    SHOW(ungetc(0x1ff, file));
    SHOW(fseek(file, 0, SEEK_CUR));
    SHOW(getc(file));
    SHOW(fread(text, 4, 8, file));
    show_state(file);
    SHOW(ungetc('z', file));
    show_state(file);
    SHOW(getc(file));
    SHOW(getc(file));
    FILE *other = fopen("p", "a");
    fputs("more", other);
    fclose(other);
    SHOW(getc(file));
    clearerr(file);
    SHOW(getc(file));
    SHOW(fsetpos(file, &mark));
    SHOW(getc(file));
    SHOW(fseek(file, -1, SEEK_SET));
    SHOW(fseek(file, 0, 7));
    SHOW(fseek(file, 3, SEEK_END));
    SHOW(fprintf(file, "%s", "hole"));
    rewind(file);
    SHOW(fgets(text, 1, file) == text);
    SHOW(fread(text, 0, 5, file));
    SHOW(fwrite(text, 5, 0, file));
    SHOW(getc(file));
    SHOW(fflush(file));
    SHOW(lseek(fileno(file), 0, SEEK_CUR));
    fclose(file);
    show_file("p");
}

/* Reads, writes and seeks of every size, across the edges of any buffer. */
static void at_random(const char *mode, int buffering) {
    static unsigned char bytes[9000];
    unsigned seed = 1, sum = 0;
    remove("r");
    FILE *file = fopen("r", mode);
    setvbuf(file, NULL, buffering, 0);
    for (int step = 0; step < 60; step++) {
        seed = seed * 1103515245 + 12345;
        unsigned size = (seed >> 8) % (seed >> 30 ? 50 : buffering == _IOFBF ? 8990 : 300), start = seed >> 4 & 3;
        fseek(file, (seed >> 12) % 5000, seed & 1 << 25 ? SEEK_SET : SEEK_CUR);
        if (seed & 1 << 27) {
            for (unsigned i = 0; i < size; i++) bytes[start + i] = i * step + 10;
            sum += fwrite(bytes + start, 1, size, file);
            sum += putc(step, file);
        } else {
            size = fread(bytes + start, 1, size, file);
            for (unsigned i = 0; i < size; i++) sum = 31 * sum + bytes[start + i];
            sum += ungetc(getc(file), file);
        }
        sum = 31 * sum + ftell(file) + !!feof(file);
    }
    printf("%s %u\n", mode, sum);
    fclose(file);
}

static void buffering(void) {
    const int kinds[] = {_IONBF, _IOLBF, _IOFBF};
    for (int i = 0; i < 3; i++) {
        char buffer[BUFSIZ];
        FILE *file = fopen("b", "w");
        SHOW(setvbuf(file, buffer, kinds[i], sizeof buffer));
        fprintf(file, "one %d\n", 1);
        fputs("two", file);
        show_file("b");
        SHOW(fflush(NULL));
        show_file("b");
        fclose(file);
        at_random("w+", kinds[i]);
    }
    at_random("a+", _IOFBF);
    FILE *full = fopen("/dev/full", "w");
    SHOW(fputs("x", full) >= 0);
    SHOW(fflush(full));
    SHOW(!!ferror(full));
    fputs("x", full);
    SHOW(fclose(full));
}

static void names(void) {
    char first[L_tmpnam], second[L_tmpnam], pattern[] = "tXXXXXX", word[8];
    int number = 0;
    SHOW(strcmp(tmpnam(first), tmpnam(second)) != 0);
    FILE *file = tmpfile();
    fprintf(file, "%d apples", 12);
    rewind(file);
    SHOW(fscanf(file, "%d %3s", &number, word));
    printf("%d %s %c\n", number, word, getc(file));
    fclose(file);
    file = fdopen(mkstemp(pattern), "w");
    fputs("made", file);
    fclose(file);
    SHOW(rename(pattern, "renamed"));
    SHOW(rename(pattern, "renamed"));
    show_file("renamed");
    SHOW(remove("renamed"));
    SHOW(remove("renamed"));
    SHOW(fdopen(99, "r") ? 0 : -1);
}

static void in_memory(void) {
    char bytes[8] = "ab\0cdef", *grown, *line = NULL;
    size_t size, capacity;
    FILE *file = fmemopen(bytes, 6, "r");
    SHOW(getdelim(&line, &capacity, 'd', file));
    SHOW(getline(&line, &capacity, file));
    SHOW(getline(&line, &capacity, file));
    fclose(file);
    file = fmemopen(bytes, sizeof bytes, "a");
    fputs("xy", file);
    fclose(file);
    puts(bytes);
    file = open_memstream(&grown, &size);
    for (int i = 0; i < 2000; i++) fprintf(file, "%d,", i);
    fclose(file);
    printf("%zu %s\n", size, grown + size - 10);
}

static void last_words(void) { printf("after main\n"); }

int main(void) {
    modes();
    positions();
    buffering();
    names();
    in_memory();
    put_file("in", "from a file\n");
    SHOW(freopen("in", "r", stdin) == stdin);
    SHOW(fileno(stdin));
    SHOW(getchar());
    /* Neither of these is flushed or closed, and the test looks at both. */
    fputs("left open", fopen("unclosed", "w"));
    freopen("redirected", "w", stdout);
    printf("%d\n", fileno(stdout));
    atexit(last_words);
}
