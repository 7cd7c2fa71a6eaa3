// literal-write.c, fixed. The text is copied into an array.
#include <stdio.h>

int main(void) {
    char word[] = "hello";
    word[0] = 'H';
    puts(word);
}
