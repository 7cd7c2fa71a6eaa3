/* Allocation: short-lived binary trees, made and freed beside one that stays. */
#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
};

static struct node *grow(int depth) {
    struct node *node = malloc(sizeof *node);
    node->left = depth ? grow(depth - 1) : NULL;
    node->right = depth ? grow(depth - 1) : NULL;
    return node;
}

static int fell(struct node *node) {
    int count = 1 + (node->left ? fell(node->left) + fell(node->right) : 0);
    free(node);
    return count;
}

int main(void) {
    struct node *old = grow(14);
    int count = 0;
    for (int round = 0; round < 16000; round++) count += fell(grow(4 + round % 8));
    printf("%d %d\n", count, fell(old));
}
