// The result of a failed search is not checked.
// The object machine reports: null-dereference
#include <stdio.h>
#include <string.h>

int main(void) {
    char setting[] = "verbose";
    char *equals = strchr(setting, '=');
    *equals = 0; // BUG
    puts(setting);
}
