/* vfprintf, which the whole printf family calls. picolibc's misreads a long double and every argument after it,
 * has no %n or %ls, and gives only the first 17 digits of a double. */

enum size { CHAR_SIZE, SHORT_SIZE, INT_SIZE, LONG_SIZE, LONG_LONG_SIZE, LONG_DOUBLE_SIZE };

/* What follows a %. An argument's position counts from 1, and 0 means the next one. */
struct directive {
    enum size size;
    int position;
    /* Negative if the format itself gives the number, and not a star. */
    int width_position, precision_position;
};

union argument {
    word word;
    uint64_t pair;
    double real;
    long double long_real;
    uint16_t halves[MANTISSA_HALVES];
};

static int read_number(const char **format) {
    int number = 0;
    for (; **format >= '0' && **format <= '9'; ++*format) {
        number = number < INT_MAX / 100 ? 10 * number + **format - '0' : number;
    }
    return number;
}

static int read_position(const char **format) {
    const char *after = *format;
    int position = read_number(&after);
    if (*after != '$') return 0;
    *format = after + 1;
    return position;
}

/* A width or a precision. */
static int read_amount(const char **format, int *position) {
    if (**format != '*') return read_number(format);
    ++*format;
    *position = read_position(format);
    return 0;
}

/* Returns where the format goes on. */
static const char *read_directive(const char *format, struct directive *directive, struct field *field) {
    *directive = (struct directive){INT_SIZE, read_position(&format), -1, -1};
    field->left = field->zeros = field->alternate = field->positive_sign = 0;
    for (;; format++) {
        if (*format == '-') field->left = 1;
        else if (*format == '0') field->zeros = 1;
        else if (*format == '#') field->alternate = 1;
        else if (*format == '+' || *format == ' ') field->positive_sign |= *format;
        else if (*format != '\'') break;
    }
    field->width = read_amount(&format, &directive->width_position);
    field->precision = *format == '.' ? (format++, read_amount(&format, &directive->precision_position)) : -1;
    for (;; format++) {
        if (*format == 'h') directive->size = directive->size == SHORT_SIZE ? CHAR_SIZE : SHORT_SIZE;
        else if (*format == 'l') directive->size = directive->size == LONG_SIZE ? LONG_LONG_SIZE : LONG_SIZE;
        else if (*format == 'j') directive->size = LONG_LONG_SIZE;
        else if (*format == 'L') directive->size = LONG_DOUBLE_SIZE;
        else if (*format != 'z' && *format != 't') break;
    }
    field->conversion = *format;
    return *format ? format + 1 : format;
}

static int is_real(char conversion) {
    conversion |= 0x20;
    return conversion == 'a' || (conversion >= 'e' && conversion <= 'g');
}

static void take_argument(va_list *list, char conversion, enum size size, union argument *value) {
    if (is_real(conversion) && size == LONG_DOUBLE_SIZE) value->long_real = va_arg(*list, long double);
    else if (is_real(conversion)) value->real = va_arg(*list, double);
    else if (size >= LONG_LONG_SIZE && conversion != 'n') value->pair = va_arg(*list, uint64_t);
    else value->word = va_arg(*list, word);
}

struct arguments {
    const char *format;
    va_list first, next;
};

/* To get past the arguments before a numbered one, it looks their types up in the format. */
static void seek_argument(struct arguments *arguments, int position) {
    if (position > 0) va_copy(arguments->next, arguments->first);
    for (int skipped = 1; skipped < position; skipped++) {
        struct directive directive = {0};
        struct field field;
        union argument unused;
        for (const char *at = arguments->format; *at && directive.position != skipped;) {
            if (*at++ == '%') at = read_directive(at, &directive, &field);
        }
        take_argument(&arguments->next, directive.position == skipped ? field.conversion : 'n', directive.size, &unused);
    }
}

static int take_amount(struct arguments *arguments, int position) {
    seek_argument(arguments, position);
    return va_arg(arguments->next, int);
}

static void store_count(void *place, enum size size, int count) {
    if (size == CHAR_SIZE) *(char *)place = count;
    else if (size == SHORT_SIZE) *(short *)place = count;
    else if (size >= LONG_LONG_SIZE) *(long long *)place = count;
    else *(int *)place = count;
}

static void put_whole_number(struct field *field, enum size size, const union argument *value) {
    char conversion = field->conversion;
    int bits = size >= LONG_LONG_SIZE ? 64 : size >= INT_SIZE ? 32 : size == SHORT_SIZE ? 16 : 8;
    uint64_t number = bits == 64 ? value->pair : value->word << (32 - bits) >> (32 - bits);
    if (conversion != 'd' && conversion != 'i') {
        return put_integer(field, 0, number, conversion == 'u' ? 10 : conversion == 'o' ? 8 : 16);
    }
    int negative = number >> (bits - 1);
    put_integer(field, negative ? '-' : field->positive_sign, negative ? -number & ~0ull >> (64 - bits) : number, 10);
}

/* Returns whether it is a conversion. */
static int convert(struct field *field, const struct directive *directive, struct arguments *arguments) {
    char conversion = field->conversion;
    enum size size = directive->size;
    if (!conversion || !strchr("dscuxXiopnfegaFEGA", conversion)) return 0;
    if (directive->width_position >= 0) field->width = take_amount(arguments, directive->width_position);
    if (directive->precision_position >= 0) field->precision = take_amount(arguments, directive->precision_position);
    if (field->width < 0) field->left = 1, field->width = -field->width;
    union argument value;
    seek_argument(arguments, directive->position);
    take_argument(&arguments->next, conversion, size, &value);

    if (is_real(conversion)) {
        put_real(field, size == LONG_DOUBLE_SIZE ? unpack_binary(value.halves, 8, 15) : unpack_binary(value.halves, 4, 11));
    } else if (conversion == 's') {
        if (size == LONG_SIZE) put_wide_string(field, (const wchar_t *)value.word);
        else put_string(field, (const char *)value.word);
    } else if (conversion == 'c') {
        /* The whole word, as the low byte of a pointer that was passed by mistake cannot be loaded. */
        word code = load_word((const byte *)&value);
        if (size == LONG_SIZE) put_wide_text(field, &(wchar_t){code}, 1);
        else put_text(field, 0, &(char){code}, 1);
    } else if (conversion == 'n') store_count((void *)value.word, size, field->written);
    else put_whole_number(field, size, &value);
    return 1;
}

int __zor_print(FILE *stream, const char *format, const wchar_t *wide, va_list list, struct stream *gathering) {
    struct field field = {.stream = stream, .wide = wide != NULL};
    struct arguments arguments = {.format = format};
    va_copy(arguments.first, list);
    va_copy(arguments.next, list);
    while (*format) {
        if (*format != '%') {
            emit(&field, wide ? wide[format - arguments.format] : (unsigned char)*format);
            format++;
            continue;
        }
        struct directive directive;
        const char *start = format;
        format = read_directive(format + 1, &directive, &field);
        /* These follow a pointer, and a fault there must not lose what came before. */
        if (gathering && (field.conversion == 's' || field.conversion == 'n')) field.failed |= __zor_drain(gathering);
        if (field.conversion == '%') emit(&field, '%');
        else if (!convert(&field, &directive, &arguments)) {
            while (start != format) emit(&field, *start++);
        }
    }
    return field.failed ? EOF : field.written;
}

/* Even a stream with no buffering gets its text in as few writes as may be. */
LIBRARY int vfprintf(FILE *file, const char *format, va_list list) {
    if (!(file->flags & __SWR)) return refuse(file);
    struct stream *stream = own(file);
    if (!stream || stream->buffering != _IONBF) return __zor_print(file, format, NULL, list, NULL);
    stream->buffering = _IOFBF;
    int written = __zor_print(file, format, NULL, list, stream);
    stream->buffering = _IONBF;
    return __zor_drain(stream) ? EOF : written;
}
