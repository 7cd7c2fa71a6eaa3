// A stale pointer writes into a new frame that has the same address.
// The object machine reports: dangling-reference
#include <stdio.h>

static int *watched;

static void visit(int first) {
    int total = 10;
    if (first) watched = &total;
    else if (watched) *watched = 99; // BUG
    printf("%d\n", total);
}

int main(void) {
    visit(1);
    visit(0);
}
