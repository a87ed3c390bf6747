/* What METIS needs from its support library GKlib, in place of two of that library's objects.
 *
 * GKlib's error.o takes over SIGTERM and SIGABRT for the whole process. Its gklib.o seeds and draws
 * from the C library's rand(), which all threads share behind a lock, and holds a sort under the
 * LGPL. A linker takes an object from an archive only for a symbol that is still undefined, so
 * defining all that METIS uses of those two leaves them out.
 *
 * This is one translation unit with the entry points, so it is always loaded before METIS is. */

#include <float.h>
#include <stddef.h>

#include "types.h"

#include "arrays.h"
#include "errors.h"
#include "random.h"
#include "sort.h"

#define KEY idx_t
#define KEY_OF_NONE INT32_MAX
#define QUEUE(name) METIS(ipq##name)
#include "queue.h"

#define KEY real_t
#define KEY_OF_NONE FLT_MAX
#define QUEUE(name) METIS(rpq##name)
#include "queue.h"

#ifdef _WIN32
/* GKlib's string.o names these, and on Windows they would come from its gkregex.o, which is under the
 * LGPL too. METIS never matches a pattern, so each just fails. */
int regcomp(void *compiled, const char *pattern, int flags) {
    (void)compiled, (void)pattern, (void)flags;
    return -1;
}
int regexec(const void *compiled, const char *text, size_t count, void *matches, int flags) {
    (void)compiled, (void)text, (void)count, (void)matches, (void)flags;
    return -1;
}
size_t regerror(int code, const void *compiled, char *message, size_t size) {
    (void)code, (void)compiled, (void)message, (void)size;
    return 0;
}
void regfree(void *compiled) { (void)compiled; }
#endif

int METIS_NodeND(idx_t *count, idx_t *starts, idx_t *neighbours, idx_t *weights, idx_t *options,
                 idx_t *order, idx_t *places);
int METIS_PartGraphKway(idx_t *count, idx_t *constraints, idx_t *starts, idx_t *neighbours,
                        idx_t *weights, idx_t *sizes, idx_t *edge_weights, idx_t *parts,
                        real_t *shares, real_t *imbalances, idx_t *options, idx_t *cut,
                        idx_t *labels);

int wirebasket_metis_order(idx_t count, idx_t *starts, idx_t *neighbours, idx_t *order,
                           idx_t *places) {
    return METIS_NodeND(&count, starts, neighbours, NULL, NULL, order, places);
}

int wirebasket_metis_partition(idx_t count, idx_t *starts, idx_t *neighbours, idx_t parts,
                               idx_t *labels) {
    idx_t constraints = 1, cut;
    return METIS_PartGraphKway(&count, &constraints, starts, neighbours, NULL, NULL, NULL, &parts,
                               NULL, NULL, NULL, &cut, labels);
}
