/* The exact decimal digits of a floating-point number, for printf. */

#define LIMB 10000
#define MANTISSA_HALVES 8

/* mantissa × 2^exponent, for a double or a long double. */
struct binary {
    enum { FINITE, INFINITE, NOT_A_NUMBER } kind;
    int negative, exponent, fraction_bits;
    uint16_t mantissa[MANTISSA_HALVES];
};

/* `halves` are the number's bits, the lowest first. */
static struct binary unpack_binary(const uint16_t *halves, int count, int exponent_bits) {
    int spare = 15 - exponent_bits, highest = (1 << exponent_bits) - 1, any = 0;
    int biased = halves[count - 1] >> spare & highest;
    struct binary number = {.negative = halves[count - 1] >> 15, .fraction_bits = 16 * (count - 1) + spare};
    for (int i = 0; i < count; i++) any |= number.mantissa[i] = i < count - 1 ? halves[i] : halves[i] & ((1 << spare) - 1);
    if (biased == highest) number.kind = any ? NOT_A_NUMBER : INFINITE;
    if (biased) number.mantissa[count - 1] |= 1 << spare;
    number.exponent = (biased ? biased : any ? 1 : highest / 2) - highest / 2 - number.fraction_bits;
    return number;
}

static int mantissa_bit(const struct binary *number, int place) {
    return place >= 0 && place < 16 * MANTISSA_HALVES && number->mantissa[place / 16] >> place % 16 & 1;
}

/* A whole number in limbs of four digits, the lowest first, with the point `point` digits from its right. */
struct decimal {
    uint16_t *limbs;
    int count, point;
};

/* A power of two takes under one digit, be it a factor of 2 or of 5. */
static int limbs_for(const struct binary *number) { return (abs(number->exponent) + 16 * MANTISSA_HALVES) / 4 + 2; }

static void multiply_add(struct decimal *number, uint32_t factor, uint32_t carry) {
    for (int i = 0; i < number->count; i++) {
        carry += number->limbs[i] * factor;
        number->limbs[i] = carry % LIMB;
        carry /= LIMB;
    }
    for (; carry; carry /= LIMB) number->limbs[number->count++] = carry % LIMB;
}

/* To divide by 2 is to multiply by 5 and move the point. */
static struct decimal to_decimal(const struct binary *number, uint16_t *limbs) {
    int left = number->exponent;
    struct decimal result = {limbs, 0, left < 0 ? -left : 0};
    for (int i = MANTISSA_HALVES; i-- > 0;) multiply_add(&result, 1 << 16, number->mantissa[i]);
    for (; left > 0; left -= 16) multiply_add(&result, 1 << (left < 16 ? left : 16), 0);
    for (left = result.point; left >= 7; left -= 7) multiply_add(&result, 78125, 0);
    while (left-- > 0) multiply_add(&result, 5, 0);
    return result;
}

static const uint16_t POWERS_OF_TEN[] = {1, 10, 100, 1000};

/* The digit that is worth 10^power. */
static int digit_at(const struct decimal *number, int power) {
    int place = power + number->point;
    return place < 0 || place / 4 >= number->count ? 0 : number->limbs[place / 4] / POWERS_OF_TEN[place % 4] % 10;
}

/* The power of the first digit, or 0 for zero. */
static int leading_power(const struct decimal *number) {
    if (number->count == 0) return 0;
    int power = 4 * number->count - 1 - number->point;
    while (!digit_at(number, power)) power--;
    return power;
}

/* Rounds to a multiple of 10^power, with a tie going to the even one. The digits below it are left as they were. */
static void round_at(struct decimal *number, int power) {
    int next = digit_at(number, power - 1), up = next > 5 || (next == 5 && digit_at(number, power) % 2);
    for (int below = power - 2; next == 5 && !up && below >= -number->point; below--) up = digit_at(number, below);
    if (!up) return;
    int place = power + number->point;
    for (unsigned i = place / 4, carry = POWERS_OF_TEN[place % 4]; carry; i++, carry /= LIMB) {
        if (i == number->count) number->limbs[number->count++] = 0;
        carry += number->limbs[i];
        number->limbs[i] = carry % LIMB;
    }
}
