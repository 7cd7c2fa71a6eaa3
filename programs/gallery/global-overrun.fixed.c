// global-overrun.c, fixed. The month is turned into an index.
#include <stdio.h>

int rainfall[12];
int year = 2024;

int main(void) {
    for (int month = 1; month <= 12; month++)
        rainfall[month - 1] = 60;
    printf("%d %d\n", rainfall[11], year);
}
