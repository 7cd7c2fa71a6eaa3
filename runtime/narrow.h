/* Wide text goes to the routines for narrow text as a copy, letter for letter. */
#pragma once
#include "host.h"

/* At least that of the numeral at the start of the text, with the blanks before it. */
static inline size_t numeral_length(const wchar_t *text) {
    size_t length = 0;
    while (text[length] > 0 && text[length] <= ' ') length++;
    while (text[length] > ' ' && text[length] < 0x7f && text[length] != ',') length++;
    return length;
}

static inline char *narrowed(char *narrow, const wchar_t *text, size_t length) {
    for (size_t i = 0; i < length; i++) narrow[i] = (unsigned)text[i] < 0x80 ? text[i] : '?';
    narrow[length] = 0;
    return narrow;
}
