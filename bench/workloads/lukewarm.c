/* Lukewarm: 2,000 different functions, of which a few run often and most some hundreds of times. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Record { struct Record *next; int key, count; char name[12]; } Record;

__attribute__((noinline)) static Record *find(Record *record, int key) {
    while (record->next && (record->key & 3) != (key & 3)) record = record->next;
    return record;
}

#define DEFINE(n)                                                    \
    static int step##n(Record *record, int value) {                  \
        Record *found = find(record, value + n);                     \
        if (found->count++ % (n % 5 + 2) == 0) value += found->key;  \
        found->name[n % 12] = 'a' + (value & 15);                    \
        for (int at = 0; at < n % 4; at++) value += record->name[at]; \
        return (value * (n | 1) + find(found, value)->key) & 0xffffff; \
    }
#define NAME(n) step##n,
#define TEN(do, n) do(n##0) do(n##1) do(n##2) do(n##3) do(n##4) do(n##5) do(n##6) do(n##7) do(n##8) do(n##9)
#define HUNDRED(do, n) \
    TEN(do, n##0) TEN(do, n##1) TEN(do, n##2) TEN(do, n##3) TEN(do, n##4) \
    TEN(do, n##5) TEN(do, n##6) TEN(do, n##7) TEN(do, n##8) TEN(do, n##9)
#define THOUSAND(do, n) \
    HUNDRED(do, n##0) HUNDRED(do, n##1) HUNDRED(do, n##2) HUNDRED(do, n##3) HUNDRED(do, n##4) \
    HUNDRED(do, n##5) HUNDRED(do, n##6) HUNDRED(do, n##7) HUNDRED(do, n##8) HUNDRED(do, n##9)

THOUSAND(DEFINE, 1)
THOUSAND(DEFINE, 2)
static int (*const steps[])(Record *, int) = {THOUSAND(NAME, 1) THOUSAND(NAME, 2)};

int main(void) {
    Record *list = NULL;
    for (int key = 0; key < 16; key++) {
        Record *record = calloc(1, sizeof *record);
        *record = (Record){list, key * 7};
        list = record;
    }
    int value = 1;
    /* As in real programs, how often a function runs falls with its rank. */
    for (int round = 1; round <= 400; round++) {
        for (int rank = 0; rank < 2000; rank++)
            for (int turn = 0; turn <= 1000 / (rank + 1); turn++) value = steps[rank](list, value);
    }
    printf("%d\n", value);
}
