/* Conjoins clauses as a balanced tree in BuDDy, and prints the model count and the nodes.
   Standard input is DIMACS without comments. The argument is the size of the first node table. */

#include <bdd.h>
#include <stdio.h>
#include <stdlib.h>

static BDD combine(BDD a, BDD b, int op) {
    BDD both = bdd_addref(bdd_apply(a, b, op));
    bdd_delref(a);
    bdd_delref(b);
    return both;
}

/* Reads and conjoins the next `count` clauses. */
static BDD conjoin(int count) {
    if (count > 1) {
        BDD first = conjoin(count / 2);
        return combine(first, conjoin(count - count / 2), bddop_and);
    }
    BDD clause = bddfalse;
    for (int lit; scanf("%d", &lit) == 1 && lit != 0;)
        clause = combine(clause, lit > 0 ? bdd_ithvar(lit - 1) : bdd_nithvar(-lit - 1), bddop_or);
    return clause;
}

int main(int argc, char **argv) {
    int vars, clauses;
    if (argc != 2 || scanf(" p cnf %d %d", &vars, &clauses) != 2) return 1;
    bdd_init(atoi(argv[1]), atoi(argv[1]) / 8);
    bdd_setcacheratio(8);
    bdd_setmaxincrease(1 << 26);
    bdd_gbc_hook(NULL);
    bdd_setvarnum(vars);
    BDD all = conjoin(clauses);
    printf("%.0f %d\n", bdd_satcount(all), bdd_nodecount(all));
    return 0;
}
