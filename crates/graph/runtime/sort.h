/* Sorts, by the C library. Ties go by value, so that the order is the same on every system. */

#include <stdlib.h>

typedef struct {
    idx_t from, to, weight;
} uvw_t;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#define SORT(name, Item, first, second)                                                            \
    static int compare_##name(const void *one, const void *other) {                                \
        const Item *a = one, *b = other;                                                           \
        return (first) ? (first) : (second);                                                       \
    }                                                                                              \
    void METIS(name)(size_t count, Item *items) {                                                  \
        qsort(items, count, sizeof(Item), compare_##name);                                         \
    }

SORT(isortd, idx_t, COMPARE(*b, *a), 0)
SORT(ikvsorti, ikv_t, COMPARE(a->key, b->key), COMPARE(a->value, b->value))
SORT(ikvsortd, ikv_t, COMPARE(b->key, a->key), COMPARE(a->value, b->value))
SORT(rkvsortd, rkv_t, COMPARE(b->key, a->key), COMPARE(a->value, b->value))
SORT(uvwsorti, uvw_t, COMPARE(a->from, b->from), COMPARE(a->to, b->to))
