/* What GCC calls for the atomics that it cannot inline. There is one thread, so plain accesses will do. */

/* GCC knows these names with prototypes of its own, so each is given as an assembler name. */
#define NAMED(result, name, parameters) \
    LIBRARY result zor##name parameters __asm__(#name); \
    LIBRARY result zor##name parameters

#define UPDATE(type, size, name, value) \
    NAMED(type, __atomic_fetch_##name##_##size, (type *at, type operand)) { type old = *at; *at = value; return old; } \
    NAMED(type, __atomic_##name##_fetch_##size, (type *at, type operand)) { type old = *at; return *at = value; } \
    ALIAS(__sync_fetch_and_##name##_##size, __atomic_fetch_##name##_##size) \
    ALIAS(__sync_##name##_and_fetch_##size, __atomic_##name##_fetch_##size)

#define ALIAS(name, target) __asm__(".weak " #name "\n.set " #name ", " #target);

#define ATOMICS(type, size) \
    UPDATE(type, size, add, old + operand) \
    UPDATE(type, size, sub, old - operand) \
    UPDATE(type, size, and, old & operand) \
    UPDATE(type, size, or, old | operand) \
    UPDATE(type, size, xor, old ^ operand) \
    UPDATE(type, size, nand, ~(old & operand)) \
    NAMED(type, __atomic_load_##size, (type *at)) { return *at; } \
    NAMED(void, __atomic_store_##size, (type *at, type value)) { *at = value; } \
    NAMED(type, __atomic_exchange_##size, (type *at, type value)) { type old = *at; *at = value; return old; } \
    ALIAS(__sync_lock_test_and_set_##size, __atomic_exchange_##size) \
    NAMED(_Bool, __atomic_compare_exchange_##size, (type *at, type *expected, type value)) { \
        if (*at == *expected) return *at = value, 1; \
        return *expected = *at, 0; \
    } \
    NAMED(_Bool, __sync_bool_compare_and_swap_##size, (type *at, type expected, type value)) { \
        return *at == expected && (*at = value, 1); \
    } \
    NAMED(type, __sync_val_compare_and_swap_##size, (type *at, type expected, type value)) { \
        type old = *at; \
        if (old == expected) *at = value; \
        return old; \
    }

ATOMICS(uint8_t, 1)
ATOMICS(uint16_t, 2)
ATOMICS(uint32_t, 4)
ATOMICS(uint64_t, 8)

/* For objects of any other size. */
NAMED(void, __atomic_load, (size_t size, void *at, void *result)) { memcpy(result, at, size); }
NAMED(void, __atomic_store, (size_t size, void *at, void *value)) { memcpy(at, value, size); }
NAMED(_Bool, __atomic_is_lock_free, (size_t size, void *at)) { return 1; }

NAMED(void, __atomic_exchange, (size_t size, void *at, void *value, void *result)) {
    char old[size];
    memcpy(old, at, size);
    memcpy(at, value, size);
    memcpy(result, old, size);
}

NAMED(_Bool, __atomic_compare_exchange, (size_t size, void *at, void *expected, void *value)) {
    if (memcmp(at, expected, size) == 0) return memcpy(at, value, size), 1;
    return memcpy(expected, at, size), 0;
}
