/* The gallery's `reputation` and `leaving`, written by hand with the care of baseline.c. */
#include "baseline.c"

/* The weak prisoner's dilemma under `reputation`. Returns the final fraction of cooperators. */
double reputation(GRAPH, double b, double memory, int32_t generations, uint64_t seed) {
    uint8_t *restrict gives = malloc(nodes);
    int32_t *restrict givers = calloc(nodes, sizeof *givers), total = 0;
    double *restrict fame = malloc(nodes * sizeof *fame), gain[2] = {b, 1};
    for (int32_t i = 0; i < nodes; i++) {
        total += gives[i] = uniform(&seed) < 0.5;
        fame[i] = 0.5;
        EACH(e, i) givers[neighbours[e]] += gives[i];
    }
    for (int32_t t = 0; t < generations; t++) {
        for (int32_t step = 0; step < nodes; step++) {
            DRAW(i, j);
            if (gives[i] == gives[j]) continue;
            double lead = givers[i] * gain[gives[i]] - givers[j] * gain[gives[j]];
            if (uniform(&seed) * (1 + exp(lead)) >= fame[j]) continue;
            int32_t change = gives[i] ? -1 : 1;
            gives[i] ^= 1, total += change;
            EACH(e, i) givers[neighbours[e]] += change;
        }
        for (int32_t i = 0; i < nodes; i++) fame[i] += (1 - memory) * (gives[i] - fame[i]);
    }
    free(gives), free(givers), free(fame);
    return (double)total / nodes;
}

/* A node with an unsorted list of neighbours, which doubles when it is full. */
typedef struct { int32_t *list, degree, room, givers, gives; } Node;

static inline int32_t find(const Node *node, int32_t j) {
    for (int32_t place = 0; place < node->degree; place++)
        if (node->list[place] == j) return place;
    return -1;
}

static inline void add(Node *all, int32_t i, int32_t j) {
    Node *node = all + i;
    if (node->degree == node->room)
        node->list = realloc(node->list, (node->room = 2 * node->room + 4) * sizeof *node->list);
    node->list[node->degree++] = j, node->givers += all[j].gives;
}

static inline void drop(Node *all, int32_t i, int32_t place) {
    Node *node = all + i;
    node->givers -= all[node->list[place]].gives;
    node->list[place] = node->list[--node->degree];
}

/* A 2 x 2 game under `leaving`. game is R, S, T, P. */
double leaving(GRAPH, const double *game, double leave, int32_t generations, uint64_t seed) {
    Node *all = calloc(nodes, sizeof *all);
    int32_t total = 0;
    for (int32_t i = 0; i < nodes; i++) total += all[i].gives = uniform(&seed) < 0.5;
    for (int32_t i = 0; i < nodes; i++) EACH(e, i) add(all, i, neighbours[e]);
    for (int64_t step = 0; step < (int64_t)generations * nodes; step++) {
        uint64_t bits = next(&seed);
        int32_t i = ((bits >> 32) * nodes) >> 32;
        Node *me = all + i;
        if (!me->degree) continue;
        int32_t place = ((bits & 0xffffffff) * me->degree) >> 32, j = me->list[place];
        Node *other = all + j;
        if (uniform(&seed) < leave) {
            int32_t stranger = uniform(&seed) * nodes;
            if (other->gives || stranger == i || find(me, stranger) >= 0) continue;
            drop(all, i, place), drop(all, j, find(other, i));
            add(all, i, stranger), add(all, stranger, i);
        } else if (me->gives != other->gives) {
            const double *mine = game + 2 * !me->gives, *theirs = game + 2 * !other->gives;
            double lead = me->givers * mine[0] + (me->degree - me->givers) * mine[1];
            lead -= other->givers * theirs[0] + (other->degree - other->givers) * theirs[1];
            if (uniform(&seed) * (1 + exp(lead)) >= 1) continue;
            int32_t change = me->gives ? -1 : 1;
            me->gives ^= 1, total += change;
            for (int32_t e = 0; e < me->degree; e++) all[me->list[e]].givers += change;
        }
    }
    for (int32_t i = 0; i < nodes; i++) free(all[i].list);
    free(all);
    return (double)total / nodes;
}
