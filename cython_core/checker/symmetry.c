/* An automorphism of the living vertices maps each clique to one of the same weight. */
#include "checker.h"

static Number first_of_orbit(Number *orbits, Number v) {
    while (orbits[v] != v) v = orbits[v] = orbits[orbits[v]];
    return v;
}

/* The images of the living vertices come in their order. A permutation that maps every conflict
 * to a conflict also maps every edge to an edge, since there are only so many pairs. */
static void read_automorphism(Checker *c) {
    const Goal *goal = c->goal;
    const Graph *graph = goal->graph;
    Number count, done = 0, *image = resize(c, &c->scratch, graph->size), *orbits = c->orbits.at;
    const Number *given = read_vertices(c, &count);
    FOR_EACH(v, goal->alive[w], graph->words) {
        require(done < count, "a permutation leaves out a living vertex");
        image[v] = given[done++];
        require(graph->weights[image[v]] == graph->weights[v], "a permutation changes a weight");
        Number first = first_of_orbit(orbits, v);
        orbits[first] = first_of_orbit(orbits, image[v]);
    }
    for (Number v = 0; v < graph->size; v++)
        if (has(goal->alive, v) && image[v] != v)
            FOR_EACH(u, goal->alive[w] & ~row(graph, v)[w], graph->words)
                require(!has(row(graph, image[v]), image[u]), "a permutation changes a conflict");
}

/* Read generators of a group. Afterwards, two vertices of one orbit have the same `orbits`. */
void read_group(Checker *c) {
    Number size = c->goal->graph->size, *orbits = resize(c, &c->orbits, size);
    Number most = c->goal->graph->rows ? LARGEST : 0; /* Only a matrix can check a generator. */
    for (Number v = 0; v < size; v++) orbits[v] = v;
    for (Number count = read_number(c, 0, most); count; count--) read_automorphism(c);
    for (Number v = 0; v < size; v++) orbits[v] = first_of_orbit(orbits, v);
}

/* This is a branch after which the parent drops the vertex's whole orbit. */
void check_orbit(Checker *c) {
    Goal *parent = c->goal;
    read_group(c);
    check_branch(c);
    FOR_EACH(v, parent->alive[w], parent->graph->words)
        if (c->orbits.at[v] == c->orbits.at[c->goal->taken]) drop(parent->alive, v);
}
