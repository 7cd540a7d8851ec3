/* The baselines: careful scalar loops that draw every update.
 * Each caches what payoffs are made of, takes node and neighbour from one draw of a fast
 * generator, does no arithmetic for neighbours that agree, and stops at absorption. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

static inline uint64_t next(uint64_t *state) {
    *state += 0xa0761d6478bd642fULL;
    __uint128_t product = (__uint128_t)*state * (*state ^ 0xe7037ed1a0b428dbULL);
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

static inline double uniform(uint64_t *state) { return (int64_t)(next(state) >> 11) * 0x1p-53; }

/* Returns the final fraction of cooperators. No node may be isolated. game is R, S, T, P. */
double run(int32_t nodes, const int32_t *restrict start, const int32_t *restrict neighbours,
           const double *restrict game, double alpha, int32_t generations, uint64_t seed) {
    uint8_t *restrict defects = malloc(nodes);
    int32_t *restrict m = calloc(nodes, sizeof *m);
    int32_t defectors = 0;
    for (int32_t i = 0; i < nodes; i++) {
        defects[i] = uniform(&seed) >= 0.5;
        defectors += defects[i];
        for (int32_t e = start[i]; e < start[i + 1]; e++) m[neighbours[e]] += defects[i];
    }
    for (int32_t t = 0; t < generations && defectors > 0 && defectors < nodes; t++) {
        for (int32_t step = 0; step < nodes; step++) {
            uint64_t bits = next(&seed);
            int32_t i = ((bits >> 32) * nodes) >> 32;
            int32_t k_i = start[i + 1] - start[i];
            int32_t j = neighbours[start[i] + (((bits & 0xffffffff) * k_i) >> 32)];
            if (defects[i] == defects[j]) continue;
            int32_t k_j = start[j + 1] - start[j];
            const double *mine = game + 2 * defects[i], *theirs = game + 2 * defects[j];
            double pi_i = (k_i - m[i]) * mine[0] + m[i] * mine[1];
            double pi_j = (k_j - m[j]) * theirs[0] + m[j] * theirs[1];
            if (uniform(&seed) * (1 + exp(alpha * (pi_i - pi_j))) >= 1) continue;
            int32_t change = defects[i] ? -1 : 1;
            defects[i] ^= 1;
            defectors += change;
            for (int32_t e = start[i]; e < start[i + 1]; e++) m[neighbours[e]] += change;
        }
    }
    free(defects);
    free(m);
    return 1 - (double)defectors / nodes;
}

#define GRAPH int32_t nodes, const int32_t *restrict start, const int32_t *restrict neighbours
#define DEGREE(i) (start[(i) + 1] - start[i])
#define EACH(e, i) for (int32_t e = start[i]; e < start[(i) + 1]; e++)
#define DRAW(i, j)                                  \
    uint64_t bits = next(&seed);                    \
    int32_t i = ((bits >> 32) * nodes) >> 32;       \
    int32_t j = neighbours[start[i] + (((bits & 0xffffffff) * DEGREE(i)) >> 32)]

/* Public goods under the Fermi rule. pot[g] is what the group around g pays each member. */
double public_goods(GRAPH, double r, double alpha, int32_t generations, uint64_t seed) {
    uint8_t *restrict gives = malloc(nodes);
    double *restrict pot = calloc(nodes, sizeof *pot), *restrict share = malloc(nodes * sizeof *share);
    int32_t givers = 0;
    for (int32_t i = 0; i < nodes; i++) share[i] = r / (DEGREE(i) + 1);
    for (int32_t i = 0; i < nodes; i++) {
        givers += gives[i] = uniform(&seed) < 0.5;
        pot[i] += gives[i] * share[i];
        EACH(e, i) pot[neighbours[e]] += gives[i] * share[neighbours[e]];
    }
    for (int32_t t = 0; t < generations && givers > 0 && givers < nodes; t++) {
        for (int32_t step = 0; step < nodes; step++) {
            DRAW(i, j);
            if (gives[i] == gives[j]) continue;
            double lead = pot[i] - pot[j] - gives[i] * (DEGREE(i) + 1) + gives[j] * (DEGREE(j) + 1);
            EACH(e, i) lead += pot[neighbours[e]];
            EACH(e, j) lead -= pot[neighbours[e]];
            if (uniform(&seed) * (1 + exp(alpha * lead)) >= 1) continue;
            int32_t change = gives[i] ? -1 : 1;
            gives[i] ^= 1;
            givers += change;
            pot[i] += change * share[i];
            EACH(e, i) pot[neighbours[e]] += change * share[neighbours[e]];
        }
    }
    free(gives), free(pot), free(share);
    return (double)givers / nodes;
}

/* Three strategies under the Fermi rule. seen[4i + s] counts i's neighbours that play s. */
double three(GRAPH, const double *restrict table, double alpha, int32_t generations, uint64_t seed) {
    uint8_t *restrict plays = malloc(nodes);
    int32_t *restrict seen = calloc(4 * nodes, sizeof *seen), count[3] = {0};
    for (int32_t i = 0; i < nodes; i++) {
        count[plays[i] = 3 * uniform(&seed)]++;
        EACH(e, i) seen[4 * neighbours[e] + plays[i]]++;
    }
    for (int32_t t = 0; t < generations && count[plays[0]] < nodes; t++) {
        for (int32_t step = 0; step < nodes; step++) {
            DRAW(i, j);
            int32_t old = plays[i], new = plays[j];
            if (old == new) continue;
            double lead = 0;
            for (int s = 0; s < 3; s++)
                lead += table[3 * old + s] * seen[4 * i + s] - table[3 * new + s] * seen[4 * j + s];
            if (uniform(&seed) * (1 + exp(alpha * lead)) >= 1) continue;
            plays[i] = new, count[old]--, count[new]++;
            EACH(e, i) seen[4 * neighbours[e] + old]--, seen[4 * neighbours[e] + new]++;
        }
    }
    free(plays), free(seen);
    return (double)count[0] / nodes;
}

/* One cooperator among defectors. Fitness e^(alpha * payoff) comes from a table: code[i] is an
 * offset for i's degree, plus twice its cooperating neighbours, plus 1 if it cooperates. */
enum { FERMI, DEATH_BIRTH, BIRTH_DEATH };

static inline __attribute__((always_inline)) double fixation(
    int rule, GRAPH, const double *restrict game, double alpha, int32_t runs, uint64_t seed) {
    int32_t most = 0, fixed = 0;
    for (int32_t i = 0; i < nodes; i++) most = DEGREE(i) > most ? DEGREE(i) : most;
    double *restrict fitness = malloc((most + 1) * (most + 2) * sizeof *fitness), top = 0;
    for (int32_t k = 0; k <= most; k++)
        for (int32_t at = 0; at < 2 * k + 2; at++) {
            const double *row = game + 2 * !(at & 1);
            double value = exp(alpha * (at / 2 * row[0] + (k - at / 2) * row[1]));
            fitness[k * (k + 1) + at] = value, top = fmax(top, value);
        }
    int32_t *restrict code = malloc(nodes * sizeof *code);
    for (int32_t run = 0, count = -1; run < runs; run++) {
        if (count) for (int32_t i = 0; i < nodes; i++) code[i] = DEGREE(i) * (DEGREE(i) + 1);
        int32_t flips = uniform(&seed) * nodes;
        for (count = 0;;) {
            int32_t change = code[flips] & 1 ? -1 : 1;
            code[flips] ^= 1, count += change;
            EACH(e, flips) code[neighbours[e]] += 2 * change;
            if (count == 0 || count == nodes) break;
            for (;;) {
                DRAW(i, j);
                flips = i;
                if (rule == DEATH_BIRTH) {
                    int32_t k = DEGREE(i);
                    if (code[i] == k * (k + 1) + (code[i] & 1) * (2 * k + 1)) continue;
                    double all = 0, others = 0;
                    EACH(e, i) {
                        int32_t theirs = code[neighbours[e]];
                        all += fitness[theirs], others += ((theirs ^ code[i]) & 1) * fitness[theirs];
                    }
                    if (uniform(&seed) * all < others) break;
                } else if ((code[i] ^ code[j]) & 1) {
                    double mine = fitness[code[i]], theirs = fitness[code[j]];
                    if (rule == FERMI && uniform(&seed) * (mine + theirs) < theirs) break;
                    flips = j; /* The parent i is drawn by rejection. */
                    if (rule == BIRTH_DEATH && uniform(&seed) * top < mine) break;
                }
            }
        }
        fixed += count == nodes;
    }
    free(fitness), free(code);
    return (double)fixed / runs;
}

#define FIX(name, rule)                                                                  \
    double name(GRAPH, const double *game, double alpha, int32_t runs, uint64_t seed) {  \
        return fixation(rule, nodes, start, neighbours, game, alpha, runs, seed);        \
    }
FIX(fix_fermi, FERMI)
FIX(fix_death_birth, DEATH_BIRTH)
FIX(fix_birth_death, BIRTH_DEATH)
