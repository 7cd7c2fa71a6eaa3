// A node on the stack is linked into a global list.
// The object machine reports: dangling-reference
#include <stdio.h>

struct node { int value; struct node *next; } *list;

static void push(int value) {
    struct node local, *node = &local;
    *node = (struct node){value, list};
    list = node;
}

int main(void) {
    push(1);
    printf("%d\n", list->value); // BUG
}
