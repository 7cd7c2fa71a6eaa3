/* Carries out each argument, a letter and a path, and prints a word for each. */
#include "../c/programs/show.h"
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

int main(int argc, char **argv, char **environment) {
    for (int i = 1; i < argc; i++) {
        char text[32] = "ok", *path = strtok(argv[i] + 2, ">"), *other = strtok(NULL, "");
        int file, result = 0;
        switch (argv[i][0]) {
        case 'r': result = (file = open(path, O_RDONLY)) < 0 ? -1 : read(file, memset(text, 0, 32), 31); break;
        case 'w': result = (file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666)) < 0 ? -1 : write(file, "new", 3); break;
        case 't': result = open(path, O_RDONLY | O_TRUNC); break;
        case 'f': result = fchmod(open(path, O_RDONLY), 0); break;
        case 'p': result = chmod(path, 0); break;
        case 'd': result = remove(path); break;
        case 'k': result = mkdir(path, 0777); break;
        case 'c': result = chdir(path); break;
        case 'm': result = rename(path, other); break;
        case 'h': result = link(path, other); break;
        case 's': result = symlink(path, other); break;
        case 'e': strcpy(text, getenv(path) ? getenv(path) : environment[0] ? "unset" : "none"); break;
        }
        printf("%s ", result < 0 ? error_name(errno) : text);
    }
}
