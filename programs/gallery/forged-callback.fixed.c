// forged-callback.c, fixed. The copy is cut to fit.
#include <stdio.h>
#include <stdlib.h>

struct button { char name[8]; int (*action)(const char *); };

int main(void) {
    struct button *button = malloc(sizeof *button);
    const char *name = "12345678abcd";
    button->action = puts;
    for (size_t i = 0; name[i] && i < sizeof button->name; i++) button->name[i] = name[i];
    button->action("pressed");
    free(button);
}
