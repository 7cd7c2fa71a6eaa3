/* Bytes: the sieve of Eratosthenes. */
#include <stdio.h>
#include <string.h>

#define LIMIT 200000
static char composite[LIMIT];

int main(void) {
    int primes = 0;
    for (int round = 0; round < 1000; round++) {
        memset(composite, 0, LIMIT);
        for (int number = 2; number < LIMIT; number++) {
            if (composite[number]) continue;
            primes++;
            for (int multiple = 2 * number; multiple < LIMIT; multiple += number) composite[multiple] = 1;
        }
    }
    printf("%d\n", primes);
}
