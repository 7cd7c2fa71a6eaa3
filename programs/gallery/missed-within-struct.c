// An overrun stays within one struct, and changes the next field.
// The object machine reports: nothing
#include <stdio.h>
#include <stdlib.h>

struct user { char name[4]; int is_admin; };

int main(void) {
    struct user *user = calloc(1, sizeof *user);
    for (int i = 0; i < 5; i++) user->name[i] = 'a'; // BUG
    printf("%d\n", user->is_admin);
    free(user);
}
