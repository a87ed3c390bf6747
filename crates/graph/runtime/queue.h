/* A binary heap of vertices with the largest key on top. It is included once for each type of KEY,
 * and QUEUE makes its names. */

#define Entry QUEUE(Entry)
#define Queue QUEUE(Queue)

typedef struct {
    KEY key;
    idx_t vertex;
} Entry;

/* METIS never looks inside, but sets aside four words for one on its stack. */
typedef struct {
    size_t length;
    Entry *heap;
    /* Each vertex's place in the heap, while it is there. */
    idx_t *places;
} Queue;

static void QUEUE(Put)(Queue *queue, size_t place, Entry entry) {
    queue->heap[place] = entry;
    queue->places[entry.vertex] = (idx_t)place;
}

static void QUEUE(Rise)(Queue *queue, size_t place, Entry entry) {
    while (place > 0 && entry.key > queue->heap[(place - 1) / 2].key) {
        QUEUE(Put)(queue, place, queue->heap[(place - 1) / 2]);
        place = (place - 1) / 2;
    }
    QUEUE(Put)(queue, place, entry);
}

static void QUEUE(Sink)(Queue *queue, size_t place, Entry entry) {
    const Entry *heap = queue->heap;
    for (size_t child; (child = 2 * place + 1) < queue->length; place = child) {
        if (child + 1 < queue->length && heap[child + 1].key > heap[child].key) child++;
        if (!(heap[child].key > entry.key)) break;
        QUEUE(Put)(queue, place, heap[child]);
    }
    QUEUE(Put)(queue, place, entry);
}

static void QUEUE(Replace)(Queue *queue, size_t place, Entry entry) {
    if (entry.key > queue->heap[place].key)
        QUEUE(Rise)(queue, place, entry);
    else
        QUEUE(Sink)(queue, place, entry);
}

void QUEUE(Init)(Queue *queue, size_t vertices) {
    queue->length = 0;
    queue->heap = gk_malloc(vertices * sizeof(Entry), "a queue");
    queue->places = METIS(imalloc)(vertices, "a queue");
}

Queue *QUEUE(Create)(size_t vertices) {
    Queue *queue = gk_malloc(sizeof(Queue), "a queue");
    QUEUE(Init)(queue, vertices);
    return queue;
}

void QUEUE(Free)(Queue *queue) {
    if (!queue) return;
    FREE(queue->places);
    FREE(queue->heap);
}

void QUEUE(Destroy)(Queue *queue) {
    QUEUE(Free)(queue);
    FREE(queue);
}

void QUEUE(Reset)(Queue *queue) { queue->length = 0; }

size_t QUEUE(Length)(Queue *queue) { return queue->length; }

int QUEUE(Insert)(Queue *queue, idx_t vertex, KEY key) {
    QUEUE(Rise)(queue, queue->length++, (Entry){key, vertex});
    return 0;
}

void QUEUE(Update)(Queue *queue, idx_t vertex, KEY key) {
    QUEUE(Replace)(queue, (size_t)queue->places[vertex], (Entry){key, vertex});
}

int QUEUE(Delete)(Queue *queue, idx_t vertex) {
    size_t place = (size_t)queue->places[vertex];
    if (place < --queue->length) QUEUE(Replace)(queue, place, queue->heap[queue->length]);
    return 0;
}

idx_t QUEUE(SeeTopVal)(Queue *queue) { return queue->length ? queue->heap[0].vertex : -1; }

KEY QUEUE(SeeTopKey)(Queue *queue) { return queue->length ? queue->heap[0].key : KEY_OF_NONE; }

idx_t QUEUE(GetTop)(Queue *queue) {
    idx_t top = QUEUE(SeeTopVal)(queue);
    if (top >= 0) QUEUE(Delete)(queue, top);
    return top;
}

#undef Entry
#undef Queue
#undef KEY
#undef KEY_OF_NONE
#undef QUEUE
