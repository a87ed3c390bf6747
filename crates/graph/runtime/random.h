/* Random numbers for each thread, so that calls need no lock and leave the host's rand() alone.
 *
 * The generator is x[n] = x[n - 3] + x[n - 31]. With this seeding it has the sequence of rand() on
 * Linux, so results are those of a plain METIS there, and the same on every other system. */

#define SHORT_LAG 3
#define LONG_LAG 31

static THREAD_LOCAL struct {
    uint32_t ring[LONG_LAG];
    int oldest, recent;
} generator;

static idx_t draw(void) {
    uint32_t sum = generator.ring[generator.oldest] += generator.ring[generator.recent];
    if (++generator.oldest == LONG_LAG) generator.oldest = 0;
    if (++generator.recent == LONG_LAG) generator.recent = 0;
    return (idx_t)(sum >> 1);
}

void METIS(isrand)(idx_t seed) {
    int64_t value = seed ? seed : 1;
    for (int i = 0; i < LONG_LAG; i++) {
        generator.ring[i] = (uint32_t)value;
        value = value * 16807 % INT32_MAX;
    }
    generator.oldest = SHORT_LAG;
    generator.recent = 0;
    for (int i = 0; i < 10 * LONG_LAG; i++) draw();
}

idx_t METIS(irandInRange)(idx_t end) { return draw() % end; }

/* Swaps random runs of four, crosswise; or single items, if there are few. */
void METIS(irandArrayPermute)(idx_t count, idx_t *items, idx_t swaps, int starts_in_order) {
    const idx_t run = count < 10 ? 1 : 4;
    if (starts_in_order == 1) METIS(iincset)((size_t)count, 0, items);
    for (idx_t left = run == 1 ? count : swaps; left > 0; left--) {
        idx_t *one = items + draw() % (count - run + 1);
        idx_t *other = items + draw() % (count - run + 1);
        for (idx_t i = 0; i < run; i++) {
            idx_t across = i ^ (run / 2), item = one[i];
            one[i] = other[across];
            other[across] = item;
        }
    }
}
