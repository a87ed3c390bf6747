/* The types and names that metis-sys builds METIS with, and the part of GKlib that stays. */

#include <stddef.h>
#include <stdint.h>

typedef int32_t idx_t;
typedef float real_t;

#define METIS(name) libmetis__##name

#ifdef _MSC_VER
#define THREAD_LOCAL __declspec(thread)
#else
#define THREAD_LOCAL __thread
#endif

typedef struct {
    idx_t key, value;
} ikv_t;

typedef struct {
    real_t key;
    idx_t value;
} rkv_t;

/* These remember each block, so that METIS can free all after an error. They fail by gk_errexit. */
void *gk_malloc(size_t bytes, char *purpose);
void *gk_realloc(void *block, size_t bytes, char *purpose);
void gk_free(void **first, ...);

#define FREE(pointer) gk_free((void **)&(pointer), (void **)0)
