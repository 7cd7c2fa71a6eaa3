// forged-by-union.c, fixed. The tag is checked.
#include <stdio.h>

struct value {
    int is_text;
    union { long number; const char *text; };
};

int main(void) {
    struct value value = {.number = 123456789};
    if (value.is_text) puts(value.text);
    puts("shown");
}
