/* Bytecode: a stack machine with threaded dispatch, tagged values, and its own calls and heap. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    enum { NUMBER, PAIR } type;
    union { int number; struct Pair *pair; };
} Value;
typedef struct Pair { Value left, right; } Pair;
typedef struct { const signed char *resume; Value *argument; } Call;
typedef struct { Value stack[512]; Call calls[128], *call; } Machine;

enum { CONSTANT, ARGUMENT, ADD, LESS, IS_PAIR, JOIN, SPLIT, SWAP, SKIP_UNLESS, CALL, RETURN, STOP };

/* GROW makes a tree whose leaves add up to a Fibonacci number. COUNT adds them, and frees the tree. */
enum { GROW = 8, COUNT = 32 };
static const signed char program[] = {
    CONSTANT, 22, CALL, GROW, CALL, COUNT, STOP,
    [GROW] = ARGUMENT, CONSTANT, 2, LESS, SKIP_UNLESS, 2, ARGUMENT, RETURN,
    ARGUMENT, CONSTANT, -1, ADD, CALL, GROW, ARGUMENT, CONSTANT, -2, ADD, CALL, GROW, JOIN, RETURN,
    [COUNT] = ARGUMENT, IS_PAIR, SKIP_UNLESS, 9, ARGUMENT, SPLIT, CALL, COUNT, SWAP, CALL, COUNT, ADD, RETURN,
    ARGUMENT, RETURN,
};

static Value number(int value) { return (Value){NUMBER, {.number = value}}; }

__attribute__((noinline)) static int run(Machine *machine) {
    static const void *const operations[] = {
        &&constant, &&argument, &&add, &&less, &&is_pair, &&join, &&split, &&swap, &&skip_unless, &&call, &&leave, &&stop,
    };
#define NEXT goto *operations[*next++]
    const signed char *next = program;
    Value *top = machine->stack, held;
    machine->call = machine->calls;
    NEXT;
constant: *++top = number(*next++); NEXT;
argument: *++top = *machine->call->argument; NEXT;
add: top--; *top = number(top[0].number + top[1].number); NEXT;
less: top--; *top = number(top[0].number < top[1].number); NEXT;
is_pair: *top = number(top->type == PAIR); NEXT;
join:
    held = (Value){PAIR, {.pair = malloc(sizeof(Pair))}};
    *held.pair = (Pair){top[-1], top[0]};
    *--top = held;
    NEXT;
split:
    held = *top;
    *top = held.pair->left;
    *++top = held.pair->right;
    free(held.pair);
    NEXT;
swap: held = top[0]; top[0] = top[-1]; top[-1] = held; NEXT;
skip_unless: next += top--->number ? 1 : 1 + *next; NEXT;
call: *++machine->call = (Call){next + 1, top}; next = program + *next; NEXT;
leave:
    *machine->call->argument = *top;
    top = machine->call->argument;
    next = machine->call--->resume;
    NEXT;
stop: return top->number;
}

int main(void) {
    Machine *machine = malloc(sizeof *machine);
    int sum = 0;
    for (int round = 0; round < 60; round++) sum += run(machine);
    printf("%d\n", sum);
}
