// One bug to a function, picked by name. Each is given a harmless index many times first, so that its code is hot.
// A comment names the fault on its line, and words of the message.
#include <alloca.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#define OPAQUE __attribute__((noipa)) static
#define BUG(name) OPAQUE void name(int over)

struct pair { int x, y; };
struct wide { int cells[5]; };
static char *kept;

OPAQUE void use(void *pointer) { kept = pointer; }
OPAQUE void poke(void *start, int index) { ((char *)start)[index] = 1; } // POKE
OPAQUE void churn(int rounds) { while (rounds--) { char own[4]; poke(own, 0), free(malloc(500)); } }

BUG(array) { char a[8], b[8], c[8]; use(a), use(c), poke(b, 7 + over); } // out-of-bounds: variable 'b'
BUG(below) { char a[8], b[8], c[8]; use(a), use(c), poke(b, -over); } // out-of-bounds: variable 'b'
BUG(far) { char a[64], b[64], c[64]; use(a), use(b), poke(c, 150 * over); } // out-of-bounds: variable 'c'
BUG(from_end) { char a[8], b[8], c[8]; use(a), use(c), poke(b + 8, over - 1); } // out-of-bounds: variable 'b'
BUG(subscript) { int a[4], b[4]; use(a), b[3 + over] = 1, use(b); } // out-of-bounds: variable 'b'
BUG(constant) { int a[4], b[4]; use(a); if (over) b[4] = 1; use(b); } // out-of-bounds: variable 'b'
BUG(constant_member) { char a[9000]; struct wide b; use(a), use(&b); if (over) *a = b.cells[-1]; } // out-of-bounds: variable 'b'
BUG(constant_large) { char a[5000], b[9000]; use(a); if (over) b[9000] = 1; use(b); } // out-of-bounds: variable 'b'
BUG(empty) { int a = 0, b[0]; use(&a); if (over) b[0] = 1; } // out-of-bounds: variable 'b'
BUG(inlined) { int a = 0; char b[8]; use(&a); if (over) strcpy(b, "ninechars"); use(b); } // out-of-bounds: variable 'b'
BUG(cast) { int a = 0, b = 0; use(&a); if (over) *(long long *)&b = ((int *)&b)[1]; } // out-of-bounds: variable 'b'
BUG(shifted) { int a[4], b[4]; use(a), b[over + 3] = b[over], use(b); } // out-of-bounds: variable 'b'
BUG(grid) { int a[4], b[3][4]; use(a), b[2 + over][3 * !over] = 1, use(b); } // out-of-bounds: variable 'b'
BUG(member) { int a[4]; struct wide b; use(a), b.cells[4 + over] = 1, use(&b); } // out-of-bounds: variable 'b'
BUG(element) { int a[4]; struct pair b[2]; use(a), b[1 + over].y = 1, use(b); } // out-of-bounds: variable 'b'
BUG(element_address) { int a[4]; struct pair b[2]; use(a), poke(&b[1 + over].y, 0); } // out-of-bounds: variable 'b'
BUG(scalar) { char a = 0, b = 0; use(&a), poke(&b, over); } // out-of-bounds: variable 'b'
BUG(parameter) { poke(&over, 3 + over); } // out-of-bounds: variable 'over'
BUG(large) { char a[5000], b[9000]; use(a), b[8999 + over] = 1, use(b); } // out-of-bounds: variable 'b'
BUG(large_passed) { char a[5000], b[9000]; use(a), poke(b, 8999 + over); } // out-of-bounds: variable 'b'
BUG(aligned) { _Alignas(64) char a[10]; poke(a, 9 + over); } // out-of-bounds: variable 'a'
BUG(literal) { int *a = (int[]){1, 2}, *b = (int[]){3, 4}; use(a), poke(b, 7 + over); } // out-of-bounds: compound literal
BUG(sized) { int n = 5; int a[n], b[n]; use(a), b[4 + over] = 1, use(b); } // out-of-bounds: variable 'b'
BUG(sized_bytes) { int n = 6 - over; char a[n]; poke(a, 5); } // out-of-bounds: 5-byte variable 'a'
BUG(allocated) { int n = 5; poke(alloca(n), 4 + over); } // out-of-bounds: 5-byte block from alloca
BUG(allocated_constant) { poke(alloca(5), 4 + over); } // out-of-bounds: 5-byte block from alloca
BUG(stored) { char a[8], b[8]; use(a), use(b), churn(300 * over), poke(kept, 7 + over); } // out-of-bounds: variable 'b'

OPAQUE void copied(struct wide a, int over) { poke(&a, 19 + over); }
BUG(by_value) { copied((struct wide){0}, over); } // out-of-bounds: variable 'a'
OPAQUE void tenth(int a, int b, int c, int d, int e, int f, int g, int over, int i, int j) { poke(&i, 3 + over); }
BUG(on_stack) { tenth(0, 0, 0, 0, 0, 0, 0, over, 0, 0); } // out-of-bounds: variable 'i'

BUG(ended) { char a; { char b[4]; use(b); } if (!over) use(&a); poke(kept, 0); } // dangling-reference: variable 'b'
BUG(ended_here) { char a, *p; { char b; p = over ? &b : &a; } *p = 1; } // dangling-reference: variable 'b'
BUG(ended_loop) { char a; use(&a); for (char i = 0; i < over; i++) use(&i); poke(kept, 0); } // dangling-reference: variable 'i'
BUG(ended_sized) { char a; use(&a); if (over) { char b[over]; use(b); } char c[over + 40]; poke(kept, 0); } // dangling-reference: variable 'b'
BUG(ended_literal) { char a; use(&a); if (over) { int n = 1; use((int[]){n, 2}); } poke(kept, 0); } // dangling-reference: compound literal

#define ENTRY(name) {#name, name}
static const struct { const char *name; void (*run)(int); } BUGS[] = {
    ENTRY(array), ENTRY(below), ENTRY(far), ENTRY(from_end), ENTRY(subscript), ENTRY(shifted), ENTRY(grid), ENTRY(member),
    ENTRY(element), ENTRY(element_address), ENTRY(scalar), ENTRY(parameter), ENTRY(large), ENTRY(large_passed),
    ENTRY(aligned), ENTRY(literal), ENTRY(sized), ENTRY(sized_bytes), ENTRY(allocated), ENTRY(allocated_constant),
    ENTRY(stored), ENTRY(by_value), ENTRY(on_stack), ENTRY(ended), ENTRY(ended_here), ENTRY(ended_loop),
    ENTRY(ended_sized), ENTRY(ended_literal), ENTRY(constant), ENTRY(constant_member), ENTRY(constant_large),
    ENTRY(empty), ENTRY(inlined), ENTRY(cast),
};

int main(int argc, char **argv) {
    int which = 0;
    while (strcmp(BUGS[which].name, argv[1]) != 0) which++;
    for (int round = 0; round <= 50; round++) BUGS[which].run(round == 50);
}
