/* qsort: quicksort in place, which turns to heapsort if its pivots keep failing. */

#define SHORT_RUN 8

struct order {
    size_t size;
    int (*compare)(const void *, const void *, void *);
    void *context;
};

/* Without a context the comparison ignores its third argument, which the calling convention allows. */
static inline int precedes(const struct order *order, const char *a, const char *b) {
    return order->compare(a, b, order->context) < 0;
}

/* Elements that can hold pointers are swapped by whole words. */
static void swap_elements(char *a, char *b, size_t size) {
    char *end = a + size;
    if (misalignment(a) || size % sizeof(word)) {
        for (; a != end; a++, b++) {
            char held = *a;
            *a = *b;
            *b = held;
        }
    }
    for (; a != end; a += sizeof(word), b += sizeof(word)) {
        word held = *(word *)a;
        *(word *)a = *(word *)b;
        *(word *)b = held;
    }
}

static void insertion_sort(const struct order *order, char *first, size_t count) {
    size_t size = order->size;
    for (size_t i = 1; i < count; i++) {
        for (char *at = first + i * size; at != first && precedes(order, at, at - size); at -= size) {
            swap_elements(at, at - size, size);
        }
    }
}

static void sift_down(const struct order *order, char *first, size_t parent, size_t count) {
    size_t size = order->size;
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        if (child + 1 < count && precedes(order, first + child * size, first + (child + 1) * size)) child++;
        if (!precedes(order, first + parent * size, first + child * size)) return;
        swap_elements(first + parent * size, first + child * size, size);
    }
}

static void heap_sort(const struct order *order, char *first, size_t count) {
    for (size_t parent = count / 2; parent-- > 0;) sift_down(order, first, parent, count);
    while (count-- > 1) {
        swap_elements(first, first + count * order->size, order->size);
        sift_down(order, first, 0, count);
    }
}

/* Returns where the pivot ends up. The scans check their limits, so a faulty comparison cannot overrun. */
static size_t partition(const struct order *order, char *first, size_t count) {
    size_t size = order->size;
    char *middle = first + count / 2 * size, *low = first + size, *high = first + (count - 1) * size;
    if (precedes(order, middle, low)) swap_elements(middle, low, size);
    if (precedes(order, high, middle)) swap_elements(high, middle, size);
    swap_elements(first, precedes(order, middle, low) ? low : middle, size);
    for (;; low += size, high -= size) {
        while (low <= high && precedes(order, low, first)) low += size;
        while (low <= high && precedes(order, first, high)) high -= size;
        if (low >= high) break;
        swap_elements(low, high, size);
    }
    swap_elements(first, high, size);
    return (size_t)(high - first) / size;
}

static void quick_sort(const struct order *order, char *first, size_t count, int depth) {
    while (count > SHORT_RUN) {
        if (depth-- == 0) return heap_sort(order, first, count);
        size_t pivot = partition(order, first, count);
        quick_sort(order, first + (pivot + 1) * order->size, count - pivot - 1, depth);
        count = pivot;
    }
    insertion_sort(order, first, count);
}

static void sort_elements(void *first, size_t count, struct order order) {
    if (count > 1 && order.size > 0) quick_sort(&order, first, count, 2 * (32 - __builtin_clz(count)));
}

LIBRARY void qsort(void *first, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    sort_elements(first, count, (struct order){size, (void *)compare, NULL});
}

LIBRARY void qsort_r(void *first, size_t count, size_t size, int (*compare)(const void *, const void *, void *),
                     void *context) {
    sort_elements(first, count, (struct order){size, compare, context});
}
