// A string literal is changed in place.
// The object machine reports: write-protected
#include <stdio.h>

int main(void) {
    char *word = "hello";
    word[0] = 'H'; // BUG
    puts(word);
}
