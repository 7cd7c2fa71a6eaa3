// An address is printed, read back and used.
// The object machine reports: not-a-pointer
#include <stdio.h>
#include <stdlib.h>

int accounts[2] = {100, 200};

int main(void) {
    char handle[32];
    sprintf(handle, "%lu", (unsigned long)&accounts[1]);
    int *account = (int *)strtoul(handle, NULL, 10);
    printf("%d\n", *account); // BUG
}
