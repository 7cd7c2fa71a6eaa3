// escaped-into-list.c, fixed. The node is on the heap.
#include <stdio.h>
#include <stdlib.h>

struct node { int value; struct node *next; } *list;

static void push(int value) {
    struct node *node = malloc(sizeof *node);
    *node = (struct node){value, list};
    list = node;
}

int main(void) {
    push(1);
    printf("%d\n", list->value);
}
