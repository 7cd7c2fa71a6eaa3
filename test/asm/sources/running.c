/* Prints through a table of strings, a jump table, anchored statics and a thread-local. Exits with 48. */
static void print(const char *text) {
  register const char *argument asm("a0") = text;
  register int service asm("a7") = 4;
  asm volatile("ecall" : : "r"(argument), "r"(service) : "memory");
}

static int once[50], twice[50];
static const char *words[] = {"x", "yy", "zzz"};
int index = 3;
__thread int local = 5;
int (*chooser)(int);

__attribute__((noinline)) int choose(int which) {
  switch (which) {
  case 0: return once[index];
  case 1: return twice[index] + 1;
  case 2: return index * 7;
  case 3: return local++;
  case 4: return 9 - index;
  case 5: return local;
  default: return 0;
  }
}

int main(void) {
  int sum = 0;
  chooser = choose;
  for (int i = 0; i < 50; i++) once[i] = i, twice[i] = 2 * i;
  for (int i = 0; i < 7; i++) sum += chooser(i), print(words[i % 3]);
  return sum;
}
