// A loop frees a node and then reads its link.
// The object machine reports: use-after-free
#include <stdio.h>
#include <stdlib.h>

struct node { struct node *next; };

int main(void) {
    struct node *node = calloc(1, sizeof *node);
    while (node) {
        free(node);
        node = node->next; // BUG
    }
    puts("emptied");
}
