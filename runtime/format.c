/* The conversions of printf: each writes one value as a field. */
#include <limits.h>
#include <stdio.h>
#include <wchar.h>

struct field {
    FILE *stream;
    int wide, written, failed;
    int left, zeros, alternate, width;
    /* Negative if there is none. */
    int precision;
    char positive_sign, conversion;
};

/* A wide character travels in its register as a byte would. */
static void emit(struct field *field, int letter) {
    field->failed |= ((int (*)(int, FILE *))(void *)field->stream->put)(letter, field->stream) < 0;
    field->written++;
}

static void emit_repeated(struct field *field, char byte, int count) {
    while (count-- > 0) emit(field, byte);
}

/* Writes all that stands before a body of `length` bytes. Returns the number of blanks that must follow it. */
static int open_field(struct field *field, char sign, const char *prefix, int length) {
    int padding = field->width - length - (sign != 0) - (*prefix ? 2 : 0);
    if (!field->left && !field->zeros) emit_repeated(field, ' ', padding);
    if (sign) emit(field, sign);
    while (*prefix) emit(field, *prefix++);
    if (!field->left && field->zeros) emit_repeated(field, '0', padding);
    return field->left ? padding : 0;
}

static int is_capital(const struct field *field) { return field->conversion < 'a'; }

static char digit_for(const struct field *field, unsigned digit) {
    return digit < 10 ? '0' + digit : (is_capital(field) ? 'A' : 'a') + digit - 10;
}

static void put_text(struct field *field, char sign, const char *text, int length) {
    field->zeros = 0;
    int blanks = open_field(field, sign, "", length);
    for (int i = 0; i < length; i++) emit(field, text[i]);
    emit_repeated(field, ' ', blanks);
}

/* With a precision, the text needs no terminator. */
static void put_string(struct field *field, const char *text) {
    if (!text) text = "(null)";
    int length = 0;
    while (length != field->precision && text[length]) length++;
    put_text(field, 0, text, length);
}

/* In the C locale, only the first 256 wide characters have a narrow form. */
static void put_wide_text(struct field *field, const wchar_t *text, int length) {
    for (int i = 0; i < length && !field->wide; i++) {
        if ((unsigned)text[i] > UCHAR_MAX) return (void)(field->failed = fail(EILSEQ));
    }
    field->zeros = 0;
    int blanks = open_field(field, 0, "", length);
    for (int i = 0; i < length; i++) emit(field, text[i]);
    emit_repeated(field, ' ', blanks);
}

static void put_wide_string(struct field *field, const wchar_t *text) {
    if (!text) return put_string(field, NULL);
    int length = 0;
    while (length != field->precision && text[length]) length++;
    put_wide_text(field, text, length);
}

static void put_integer(struct field *field, char sign, uint64_t value, unsigned base) {
    const char *prefix = "";
    if (field->conversion == 'p' || (field->alternate && value && base == 16)) prefix = is_capital(field) ? "0X" : "0x";
    char digits[22];
    int count = 0;
    for (; value >> 32; value /= base) digits[count++] = digit_for(field, value % base);
    for (uint32_t rest = value; rest; rest /= base) digits[count++] = digit_for(field, rest % base);
    int length = field->precision < 0 ? 1 : field->precision;
    if (length <= count) length = count + (field->alternate && base == 8);
    if (field->precision >= 0) field->zeros = 0;
    int blanks = open_field(field, sign, prefix, length);
    emit_repeated(field, '0', length - count);
    while (count > 0) emit(field, digits[--count]);
    emit_repeated(field, ' ', blanks);
}

/* Spells "e+05" backwards, and returns its length. */
static int spell_exponent(char *text, char letter, int exponent, int fewest_digits) {
    int length = 0;
    for (int rest = abs(exponent); rest || length < fewest_digits; rest /= 10) text[length++] = '0' + rest % 10;
    text[length++] = exponent < 0 ? '-' : '+';
    text[length++] = letter;
    return length;
}

static void put_decimal(struct field *field, char sign, const struct binary *binary) {
    uint16_t limbs[limbs_for(binary)];
    struct decimal number = to_decimal(binary, limbs);
    int style = field->conversion | 0x20, places = field->precision < 0 ? 6 : field->precision;
    if (style == 'g' && places > 0) places--;
    round_at(&number, (style == 'f' ? 0 : leading_power(&number)) - places);
    int leading = leading_power(&number);
    int scientific = style == 'e' || (style == 'g' && (leading < -4 || leading > places));
    /* The powers of the first digit, the one before the point, and the last. */
    int first = scientific || leading > 0 ? leading : 0, unit = scientific ? leading : 0;
    int last = (style == 'f' ? 0 : leading) - places;
    while (style == 'g' && !field->alternate && last < unit && !digit_at(&number, last)) last++;

    char exponent[8];
    int tail = scientific ? spell_exponent(exponent, is_capital(field) ? 'E' : 'e', leading, 2) : 0;
    int has_point = last < unit || field->alternate;
    int blanks = open_field(field, sign, "", first - last + 1 + has_point + tail);
    for (int power = first; power >= last; power--) {
        emit(field, '0' + digit_at(&number, power));
        if (power == unit && has_point) emit(field, '.');
    }
    while (tail > 0) emit(field, exponent[--tail]);
    emit_repeated(field, ' ', blanks);
}

static void put_hexadecimal(struct field *field, char sign, struct binary *number) {
    int point = number->fraction_bits, lowest = 0;
    while (lowest < point && !mantissa_bit(number, lowest)) lowest++;
    int places = field->precision < 0 ? (point - lowest + 3) / 4 : field->precision;
    int kept = places < point / 4 ? point - 4 * places : 0;
    if (mantissa_bit(number, kept - 1) && (lowest < kept - 1 || mantissa_bit(number, kept))) {
        for (unsigned i = kept / 16, carry = 1 << kept % 16; carry; i++, carry >>= 16) {
            number->mantissa[i] = carry += number->mantissa[i];
        }
    }
    char exponent[8];
    int tail = spell_exponent(exponent, is_capital(field) ? 'P' : 'p', number->exponent + point, 1);
    int has_point = places > 0 || field->alternate;
    int blanks = open_field(field, sign, is_capital(field) ? "0X" : "0x", 1 + has_point + places + tail);
    for (int place = 0, bit = point; place <= places; place++, bit -= 4) {
        emit(field, digit_for(field, bit < 0 ? 0 : number->mantissa[bit / 16] >> bit % 16 & 15));
        if (place == 0 && has_point) emit(field, '.');
    }
    while (tail > 0) emit(field, exponent[--tail]);
    emit_repeated(field, ' ', blanks);
}

static void put_real(struct field *field, struct binary number) {
    char sign = number.negative ? '-' : field->positive_sign;
    if (number.kind == INFINITE) put_text(field, sign, is_capital(field) ? "INF" : "inf", 3);
    else if (number.kind == NOT_A_NUMBER) put_text(field, sign, is_capital(field) ? "NAN" : "nan", 3);
    else if ((field->conversion | 0x20) == 'a') put_hexadecimal(field, sign, &number);
    else put_decimal(field, sign, &number);
}
