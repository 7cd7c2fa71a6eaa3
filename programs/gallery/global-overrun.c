// Months count from 1, and their table from 0.
// The object machine reports: out-of-bounds
#include <stdio.h>

int rainfall[12];
int year = 2024;

int main(void) {
    for (int month = 1; month <= 12; month++)
        rainfall[month] = 60; // BUG
    printf("%d %d\n", rainfall[11], year);
}
