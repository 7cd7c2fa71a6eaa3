/* Makes GCC emit most kinds of directive and relocation. It is assembled and compared, never run. */
#include <stdarg.h>

struct __attribute__((packed)) packed { char tag; int value; short half; long long wide; };
struct node { struct node *next; const char *name; int (*visit)(int); };

struct packed packets[2] = {{1, 0x12345678, -2, -5000000000LL}, {'x', -1, 7, 1}};
static int counter, table[300];
static const short squares[] = {0, 1, 4, 9, 16, 25};
int root = 3, frame[4] = {1, 2, 3, 4}, *inside = &frame[2];
char buffer[5000];
double ratio = 1.5e-3;
float scale = -2.25f;
const char *const words[] = {"tab\t\"quoted\"\\", "h\xe9llo # not; a /* comment */", "\1\2\377"};
extern int optional(void) __attribute__((weak));

static int core(int x) { return x * 100000 + counter++; }
int twin(int) __attribute__((alias("core")));
struct node last = {0, "last", core}, first = {&last, "first", twin};

int choose(int x, int y) {
  switch (x) {
  case 0: return y + root;
  case 1: return y - 4096;
  case 2: return squares[y];
  case 3: return (unsigned)y > 77u;
  case 4: return table[y] ^= 0x7ffff800;
  case 5: return (signed char)y;
  case 6: return __builtin_clz(1) + (y & ~x);
  default: return first.visit(y);
  }
}

int sum(int count, ...) {
  va_list list;
  int total = 0;
  va_start(list, count);
  while (count--) total += va_arg(list, int);
  va_end(list);
  return total;
}

long long wide(long long a, unsigned b) { return (a << (b & 7)) + b * 3ULL - packets[b & 1].wide; }

#define TEN(x) x x x x x x x x x x
int far(volatile int *p, int n) {
  static int calls;
  volatile char large[6000];
  for (int i = 0; i < n; i++) { TEN(TEN(*p += 3; *p ^= i; large[i] = *p; *p -= n; calls += *p;)) }
  return large[n];
}

int main(void) {
  char name[root];
  for (int i = 0; i < root; i++) name[i] = buffer[i + 4000] = words[i][1];
  if (&optional) counter++;
  return sum(9, 1, 2, 3, 4, 5, 6, 7, name[0], choose(*inside, far(&root, 2))) + wide(counter, 2);
}
