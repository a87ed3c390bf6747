/* Arrays of integers (i) and reals (r). */

#include <string.h>

#define ARRAYS(prefix, T)                                                                          \
    T *METIS(prefix##malloc)(size_t count, char *purpose) {                                        \
        return gk_malloc(count * sizeof(T), purpose);                                              \
    }                                                                                              \
    T *METIS(prefix##set)(size_t count, T value, T *x) {                                           \
        for (size_t i = 0; i < count; i++) x[i] = value;                                           \
        return x;                                                                                  \
    }                                                                                              \
    T *METIS(prefix##smalloc)(size_t count, T value, char *purpose) {                              \
        return METIS(prefix##set)(count, value, METIS(prefix##malloc)(count, purpose));            \
    }                                                                                              \
    T *METIS(prefix##copy)(size_t count, T *from, T *to) {                                         \
        return memmove(to, from, count * sizeof(T));                                               \
    }                                                                                              \
    T METIS(prefix##sum)(size_t count, T *x, size_t stride) {                                      \
        T sum = 0;                                                                                 \
        for (size_t i = 0; i < count; i++) sum += x[i * stride];                                   \
        return sum;                                                                                \
    }

ARRAYS(i, idx_t)
ARRAYS(r, real_t)

/* The place of the first extreme item, and its value. */
#define EXTREME(name, beats)                                                                       \
    size_t METIS(iarg##name)(size_t count, idx_t *x, size_t stride) {                              \
        size_t best = 0;                                                                           \
        for (size_t i = 1; i < count; i++)                                                         \
            if (x[i * stride] beats x[best * stride]) best = i;                                    \
        return best;                                                                               \
    }                                                                                              \
    idx_t METIS(i##name)(size_t count, idx_t *x, size_t stride) {                                  \
        return count ? x[METIS(iarg##name)(count, x, stride) * stride] : 0;                        \
    }

EXTREME(max, >)
EXTREME(min, <)

ikv_t *METIS(ikvmalloc)(size_t count, char *purpose) {
    return gk_malloc(count * sizeof(ikv_t), purpose);
}

idx_t *METIS(irealloc)(idx_t *x, size_t count, char *purpose) {
    return gk_realloc(x, count * sizeof(idx_t), purpose);
}

idx_t **METIS(iAllocMatrix)(size_t rows, size_t columns, idx_t value, char *purpose) {
    idx_t **matrix = gk_malloc(rows * sizeof(idx_t *), purpose);
    for (size_t row = 0; row < rows; row++) matrix[row] = METIS(ismalloc)(columns, value, purpose);
    return matrix;
}

void METIS(iFreeMatrix)(idx_t ***matrix, size_t rows, size_t columns) {
    (void)columns;
    if (!*matrix) return;
    for (size_t row = 0; row < rows; row++) FREE((*matrix)[row]);
    FREE(*matrix);
}

idx_t *METIS(iincset)(size_t count, idx_t first, idx_t *x) {
    for (size_t i = 0; i < count; i++) x[i] = first + (idx_t)i;
    return x;
}

idx_t *METIS(iaxpy)(size_t count, idx_t factor, idx_t *x, size_t x_stride, idx_t *y,
                    size_t y_stride) {
    for (size_t i = 0; i < count; i++) y[i * y_stride] += factor * x[i * x_stride];
    return y;
}

real_t *METIS(rscale)(size_t count, real_t factor, real_t *x, size_t stride) {
    for (size_t i = 0; i < count; i++) x[i * stride] *= factor;
    return x;
}

/* Lists the places that have each label, in rising order. */
void METIS(iarray2csr)(idx_t count, idx_t label_count, idx_t *labels, idx_t *starts,
                       idx_t *places) {
    METIS(iset)((size_t)label_count + 1, 0, starts);
    for (idx_t i = 0; i < count; i++) starts[labels[i]]++;
    for (idx_t label = 0; label < label_count; label++) starts[label + 1] += starts[label];
    for (idx_t i = count; i-- > 0;) places[--starts[labels[i]]] = i;
}
