// freed-list-walk.c, fixed. The link is read first.
#include <stdio.h>
#include <stdlib.h>

struct node { struct node *next; };

int main(void) {
    struct node *node = calloc(1, sizeof *node);
    while (node) {
        struct node *next = node->next;
        free(node);
        node = next;
    }
    puts("emptied");
}
