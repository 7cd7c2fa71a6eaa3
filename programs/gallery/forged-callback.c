// A name overruns its field and replaces the function pointer after it.
// The object machine reports: bad-jump-target
#include <stdio.h>
#include <stdlib.h>

struct button { char name[8]; int (*action)(const char *); };

int main(void) {
    struct button *button = malloc(sizeof *button);
    const char *name = "12345678abcd";
    button->action = puts;
    for (size_t i = 0; name[i]; i++) button->name[i] = name[i];
    button->action("pressed"); // BUG
    free(button);
}
