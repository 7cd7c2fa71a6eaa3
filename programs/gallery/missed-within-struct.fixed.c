// missed-within-struct.c, fixed. The loop stops at the end of the field.
#include <stdio.h>
#include <stdlib.h>

struct user { char name[4]; int is_admin; };

int main(void) {
    struct user *user = calloc(1, sizeof *user);
    for (int i = 0; i < 4; i++) user->name[i] = 'a';
    printf("%d\n", user->is_admin);
    free(user);
}
