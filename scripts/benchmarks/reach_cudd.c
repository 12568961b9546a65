/* The breadth-first fixpoint of `longedge reach`, in CUDD: current and next variables interleaved,
 * clusters of at most 2500 nodes, early quantification, no reordering.
 *
 * reach_cudd.py loads this beside the CUDD of Python's `dd`, whose wheel has no header. */

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

typedef struct Manager Manager;
typedef struct Node *Bdd;

Manager *Cudd_Init(unsigned, unsigned, unsigned, unsigned, size_t);
void Cudd_Quit(Manager *), Cudd_Ref(Bdd), Cudd_RecursiveDeref(Manager *, Bdd);
Bdd Cudd_ReadOne(Manager *), Cudd_bddIthVar(Manager *, int), Cudd_bddVarMap(Manager *, Bdd);
Bdd Cudd_bddAnd(Manager *, Bdd, Bdd), Cudd_bddOr(Manager *, Bdd, Bdd), Cudd_bddIte(Manager *, Bdd, Bdd, Bdd);
Bdd Cudd_bddAndAbstract(Manager *, Bdd, Bdd, Bdd);
int Cudd_SetVarMap(Manager *, Bdd *, Bdd *, int), Cudd_DagSize(Bdd), Cudd_SupportIndices(Manager *, Bdd, int **);
double Cudd_CountMinterm(Manager *, Bdd, int);

enum { UNIQUE_SLOTS = 256, CACHE_SLOTS = 262144, MAX_CLUSTER = 2500 };
#define NOT(f) ((Bdd)((uintptr_t)(f) ^ 1))

static Manager *m;

static Bdd held(Bdd f) {
    Cudd_Ref(f);
    return f;
}

static void replace(Bdd *place, Bdd f) {
    Cudd_Ref(f);
    Cudd_RecursiveDeref(m, *place);
    *place = f;
}

static double now(void) { return (double)clock() / CLOCKS_PER_SEC; }

/* Wires 0 and 1 are the constants, the variables follow, and then one wire for each if-then-else
 * triple in `gates`. `roots` holds the wires of the states, the initial states and the relation's parts.
 * `result` gets the number of reachable states, the CPU seconds in all, and those of the fixpoint. */
void reach(int bits, int gate_count, const int *gates, int root_count, const int *roots, double *result) {
    double start = now();
    m = Cudd_Init(0, 0, UNIQUE_SLOTS, CACHE_SLOTS, 0);
    Bdd one = Cudd_ReadOne(m), *wire = malloc((2 + 2 * bits + gate_count) * sizeof(Bdd)), current[bits], next[bits];
    int wires = 0;
    wire[wires++] = held(NOT(one));
    wire[wires++] = held(one);
    for (int bit = 0; bit < bits; bit++) {
        wire[wires++] = current[bit] = held(Cudd_bddIthVar(m, 2 * bit));
        wire[wires++] = next[bit] = held(Cudd_bddIthVar(m, 2 * bit + 1));
    }
    Cudd_SetVarMap(m, current, next, bits);
    for (const int *gate = gates; gate < gates + 3 * gate_count; gate += 3)
        wire[wires++] = held(Cudd_bddIte(m, wire[gate[0]], wire[gate[1]], wire[gate[2]]));

    Bdd states = held(wire[roots[0]]), reached = held(Cudd_bddAnd(m, states, wire[roots[1]]));
    Bdd cluster[root_count], finished[root_count];
    int last = 0;
    cluster[0] = held(one);
    for (int root = 2; root < root_count; root++) {
        Bdd part = wire[roots[root]], both = held(Cudd_bddAnd(m, cluster[last], part));
        if (root == 2 || Cudd_DagSize(both) <= MAX_CLUSTER)
            replace(&cluster[last], both);
        else
            cluster[++last] = held(part);
        Cudd_RecursiveDeref(m, both);
    }
    while (wires > 0) Cudd_RecursiveDeref(m, wire[--wires]);
    int *last_use = calloc(2 * bits, sizeof(int));
    for (int stage = 0; stage <= last; stage++) {
        int *support = NULL, size = Cudd_SupportIndices(m, cluster[stage], &support);
        while (size > 0) last_use[support[--size]] = stage;
        free(support);
        finished[stage] = held(one);
    }
    for (int bit = bits - 1; bit >= 0; bit--)
        replace(&finished[last_use[2 * bit]], Cudd_bddAnd(m, current[bit], finished[last_use[2 * bit]]));

    double built = now();
    for (Bdd frontier = held(reached); frontier != NOT(one);) {
        for (int stage = 0; stage <= last; stage++)
            replace(&frontier, Cudd_bddAndAbstract(m, frontier, cluster[stage], finished[stage]));
        replace(&frontier, Cudd_bddVarMap(m, frontier));
        replace(&frontier, Cudd_bddAnd(m, frontier, states));
        replace(&frontier, Cudd_bddAnd(m, frontier, NOT(reached)));
        replace(&reached, Cudd_bddOr(m, reached, frontier));
    }
    result[2] = now() - built;
    result[0] = Cudd_CountMinterm(m, reached, bits);
    result[1] = now() - start;
    free(last_use);
    free(wire);
    Cudd_Quit(m);
}
