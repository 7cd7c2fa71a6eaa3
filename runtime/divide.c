/* Division without the M extension. libgcc's routines call one another with no frame and return through a
 * copy of ra, which the object machine refuses. */
#ifndef __riscv_div

struct division {
    unsigned quotient, remainder;
};

/* By zero it gives what divu and remu do. */
static inline struct division divide(unsigned dividend, unsigned divisor) {
    if (divisor == 0) return (struct division){~0u, dividend};
    unsigned quotient = 0, bit = 1;
    for (; divisor < dividend && (int)divisor > 0; bit <<= 1) divisor <<= 1;
    for (; bit; bit >>= 1, divisor >>= 1) {
        if (dividend < divisor) continue;
        dividend -= divisor;
        quotient |= bit;
    }
    return (struct division){quotient, dividend};
}

static inline unsigned negated_if(int condition, unsigned value) { return condition ? -value : value; }
static inline unsigned magnitude(int value) { return negated_if(value < 0, value); }

LIBRARY unsigned __udivsi3(unsigned a, unsigned b) { return divide(a, b).quotient; }
LIBRARY unsigned __umodsi3(unsigned a, unsigned b) { return divide(a, b).remainder; }
LIBRARY int __divsi3(int a, int b) { return negated_if(b && (a ^ b) < 0, divide(magnitude(a), magnitude(b)).quotient); }
LIBRARY int __modsi3(int a, int b) { return negated_if(a < 0, divide(magnitude(a), magnitude(b)).remainder); }

#endif
