// escaped-frame-reused.c, fixed. The pointer is cleared before its frame goes.
#include <stdio.h>

static int *watched;

static void visit(int first) {
    int total = 10;
    if (first) watched = &total;
    else if (watched) *watched = 99;
    printf("%d\n", total);
    watched = NULL;
}

int main(void) {
    visit(1);
    visit(0);
}
