// forged-from-text.c, fixed. An index serves as the handle.
#include <stdio.h>
#include <stdlib.h>

int accounts[2] = {100, 200};

int main(void) {
    char handle[32];
    sprintf(handle, "%d", 1);
    int *account = &accounts[atoi(handle)];
    printf("%d\n", *account);
}
