// null-result.c, fixed. It is checked.
#include <stdio.h>
#include <string.h>

int main(void) {
    char setting[] = "verbose";
    char *equals = strchr(setting, '=');
    if (equals) *equals = 0;
    puts(setting);
}
