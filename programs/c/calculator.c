// Evaluates its arguments by recursive descent. On a mistake, longjmp pops all the parser's frames at once.
// Try: zor run programs/c/calculator.c -- "2*(3+4)" "1/(2-2)"
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf recovery;
static const char *problem;
static char *next;

static void require(int condition, const char *otherwise) {
    if (condition) return;
    problem = otherwise;
    longjmp(recovery, 1);
}

static int accept(char wanted) { return *next == wanted ? *next++ : 0; }

static double sum(void);

static double operand(void) {
    if (accept('(')) {
        double value = sum();
        require(accept(')'), "a bracket is not closed");
        return value;
    }
    char *start = next;
    double value = strtod(start, &next);
    require(next != start, "a number is missing");
    return value;
}

static double product(void) {
    for (double value = operand();;) {
        if (accept('*')) {
            value *= operand();
        } else if (accept('/')) {
            double divisor = operand();
            require(divisor != 0, "division by zero");
            value /= divisor;
        } else {
            return value;
        }
    }
}

static double sum(void) {
    for (double value = product();;) {
        if (accept('+')) value += product();
        else if (accept('-')) value -= product();
        else return value;
    }
}

int main(int argc, char **argv) {
    for (volatile int i = 1; i < argc; i++) {
        next = argv[i];
        if (setjmp(recovery)) {
            printf("%s: %s\n", argv[i], problem);
            continue;
        }
        double value = sum();
        require(!*next, "something follows the expression");
        printf("%s = %g\n", argv[i], value);
    }
}
