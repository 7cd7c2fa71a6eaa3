// A union that holds a number is read as a pointer.
// The object machine reports: not-a-pointer
#include <stdio.h>

struct value {
    int is_text;
    union { long number; const char *text; };
};

int main(void) {
    struct value value = {.number = 123456789};
    puts(value.text); // BUG
    puts("shown");
}
