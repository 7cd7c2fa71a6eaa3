// Counts the words of its input in a binary tree. Each node and each word is an object with exact bounds.
// Try: echo "to be or not to be" | zor run programs/c/word-count.c
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    char *word;
    int count;
    struct node *before, *after;
};

static void add(struct node **link, const char *word) {
    for (int order; *link && (order = strcmp(word, (*link)->word)) != 0;)
        link = order < 0 ? &(*link)->before : &(*link)->after;
    if (!*link) {
        *link = calloc(1, sizeof **link);
        (*link)->word = strdup(word);
    }
    (*link)->count++;
}

static void print_and_free(struct node *node) {
    if (!node) return;
    print_and_free(node->before);
    printf("%4d %s\n", node->count, node->word);
    print_and_free(node->after);
    free(node->word);
    free(node);
}

int main(void) {
    struct node *root = NULL;
    char word[64];
    while (scanf("%63s", word) == 1) add(&root, word);
    print_and_free(root);
}
