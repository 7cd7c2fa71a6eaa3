/* What picolibc lacks of wchar.h and uchar.h. The one locale is C, where a character is a byte with its own value. */
#include "../narrow.h"
#include "../stream.h"
#include <inttypes.h>
#include <limits.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>

static wint_t get_wide(FILE *file) {
    int byte = fgetc(orient(file, WIDE));
    return byte == EOF ? WEOF : (wint_t)byte;
}

static wint_t put_wide(wchar_t letter, FILE *file) {
    if ((unsigned)letter > UCHAR_MAX) return file->flags |= __SERR, fail(EILSEQ), WEOF;
    return fputc(letter, orient(file, WIDE)) == EOF ? WEOF : (wint_t)letter;
}

LIBRARY wint_t fgetwc(FILE *file) { return get_wide(file); }
LIBRARY wint_t(getwc)(FILE *file) { return get_wide(file); }
LIBRARY wint_t(getwchar)(void) { return get_wide(stdin); }
LIBRARY wint_t fputwc(wchar_t letter, FILE *file) { return put_wide(letter, file); }
LIBRARY wint_t(putwc)(wchar_t letter, FILE *file) { return put_wide(letter, file); }
LIBRARY wint_t(putwchar)(wchar_t letter) { return put_wide(letter, stdout); }
LIBRARY wint_t ungetwc(wint_t letter, FILE *file) { return letter > UCHAR_MAX || ungetc(letter, orient(file, WIDE)) == EOF ? WEOF : letter; }

LIBRARY int fwide(FILE *file, int mode) {
    if (mode) orient(file, mode > 0 ? WIDE : NARROW);
    return !own(file) ? -1 : own(file)->orientation;
}

LIBRARY wchar_t *fgetws(wchar_t *restrict line, int size, FILE *restrict file) {
    int length = 0;
    wint_t next = 0;
    while (length < size - 1 && next != '\n' && (next = get_wide(file)) != WEOF) line[length++] = next;
    if (size <= 0 || (next == WEOF && (length == 0 || !feof(file)))) return NULL;
    line[length] = 0;
    return line;
}

LIBRARY int fputws(const wchar_t *restrict text, FILE *restrict file) {
    while (*text) if (put_wide(*text++, file) == WEOF) return -1;
    return 0;
}

/* What printf writes to. Its `put` takes a whole wide character, which goes to the file or else the string. */
struct sink {
    FILE head, *file;
    wchar_t *text;
    size_t size, length;
};

static int put_to_sink(int letter, FILE *head) {
    struct sink *sink = (struct sink *)head;
    if (sink->file) return put_wide(letter, sink->file) == WEOF ? -1 : 0;
    if (sink->length + 1 >= sink->size) return -1;
    sink->text[sink->length++] = letter;
    return 0;
}

static int print_wide(FILE *file, wchar_t *text, size_t size, const wchar_t *format, va_list list) {
    size_t length = wcslen(format);
    char narrow[length + 1];
    struct sink sink = {{.put = (int (*)(char, FILE *))(void *)put_to_sink}, file, text, size};
    int written = __zor_print(&sink.head, narrowed(narrow, format, length), format, list, NULL);
    if (size) text[sink.length] = 0;
    return file || size ? written : -1;
}

LIBRARY int vfwprintf(FILE *file, const wchar_t *format, va_list list) { return print_wide(file, NULL, 0, format, list); }
LIBRARY int vwprintf(const wchar_t *format, va_list list) { return print_wide(stdout, NULL, 0, format, list); }
LIBRARY int vswprintf(wchar_t *text, size_t size, const wchar_t *format, va_list list) { return print_wide(NULL, text, size, format, list); }
LIBRARY int fwprintf(FILE *file, const wchar_t *format, ...) { return WITH_LIST(format, print_wide(file, NULL, 0, format, list)); }
LIBRARY int wprintf(const wchar_t *format, ...) { return WITH_LIST(format, print_wide(stdout, NULL, 0, format, list)); }
LIBRARY int swprintf(wchar_t *text, size_t size, const wchar_t *format, ...) { return WITH_LIST(format, print_wide(NULL, text, size, format, list)); }

LIBRARY size_t wcsftime(wchar_t *restrict text, size_t size, const wchar_t *restrict format, const struct tm *restrict time) {
    size_t length = 0;
    for (; *format && length < size; format++) {
        if (*format != '%' || !format[1]) {
            text[length++] = *format;
            continue;
        }
        char directive[4] = {'%', *++format}, piece[64];
        if ((*format == 'E' || *format == 'O') && format[1]) directive[2] = *++format;
        for (size_t count = strftime(piece, sizeof piece, directive, time), i = 0; i < count && length < size; i++) text[length++] = piece[i];
    }
    return length < size ? text[length] = 0, length : 0;
}

/* picolibc's take no digit from the 0 of "0xz", and accept any base. */
#define READS_INTEGER(type, name, narrow_name) \
    LIBRARY type name(const wchar_t *restrict text, wchar_t **restrict rest, int base) { \
        char narrow[numeral_length(text) + 1], *end; \
        type value = narrow_name(narrowed(narrow, text, sizeof narrow - 1), &end, base); \
        if (rest) *rest = (wchar_t *)text + (end - narrow); \
        return value; \
    }

READS_INTEGER(long, wcstol, strtol)
READS_INTEGER(long long, wcstoll, strtoll)
READS_INTEGER(intmax_t, wcstoimax, strtoll)
READS_INTEGER(unsigned long, wcstoul, strtoul)
READS_INTEGER(unsigned long long, wcstoull, strtoull)
READS_INTEGER(uintmax_t, wcstoumax, strtoull)

/* picolibc's two give 0 when they are asked only to count. */
LIBRARY size_t mbstowcs(wchar_t *restrict wide, const char *restrict text, size_t size) {
    if (!wide) return strlen(text);
    size_t length = 0;
    while (length < size && (wide[length] = (unsigned char)text[length])) length++;
    return length;
}

LIBRARY size_t wcstombs(char *restrict text, const wchar_t *restrict wide, size_t size) {
    size_t length = 0;
    for (; !text || length < size; length++) {
        if ((unsigned)wide[length] > UCHAR_MAX) return fail(EILSEQ);
        if (text) text[length] = wide[length];
        if (!wide[length]) break;
    }
    return length;
}

LIBRARY size_t c16rtomb(char *restrict text, char16_t letter, mbstate_t *restrict state) { return wcrtomb(text, letter, state); }
LIBRARY size_t c32rtomb(char *restrict text, char32_t letter, mbstate_t *restrict state) { return wcrtomb(text, letter, state); }

LIBRARY size_t mbrtoc32(char32_t *restrict letter, const char *restrict text, size_t size, mbstate_t *restrict state) {
    return mbrtowc((wchar_t *)letter, text, size, state);
}

LIBRARY size_t mbrtoc16(char16_t *restrict letter, const char *restrict text, size_t size, mbstate_t *restrict state) {
    wchar_t wide;
    size_t count = mbrtowc(&wide, text, size, state);
    if (letter && text && count <= 1) *letter = wide;
    return count;
}
