// local-into-neighbour.c, fixed. The loop stops at the end of the array.
#include <stdio.h>

int main(void) {
    int limits[2] = {5, 5};
    int cells[2];
    for (int i = 0; i < 2; i++) cells[i] = 0;
    printf("%d %d\n", limits[0], cells[0]);
}
