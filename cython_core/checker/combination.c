/* A combination adds up inequalities that every clique obeys: classes, and lemmas. */
#include "checker.h"

__extension__ typedef __int128 Wide; /* It holds the product of any two numbers. */

/* A stored lemma is a header, and then each vertex with its factor. */
enum { LEMMA_GRAPH, LEMMA_LIMIT, LEMMA_COUNT, LEMMA_HEADER };

static Wide add_wide(Checker *c, Wide a, Wide b) {
    require(!__builtin_add_overflow(a, b, &a), "a combination overflows");
    return a;
}

/* A new goal has some vertices, with factors for weights. Its parent keeps the claim as a lemma.
 * The new goal has another graph, so it cannot use the lemma that it is to prove. */
void check_lemma(Checker *c) {
    Graph *graph = c->goal->graph;
    Number limit = read_number(c, 0, LARGEST), count;
    const Number *members = read_vertices(c, &count);
    push(c, &c->lemma_starts, c->lemmas.length);
    extend(c, &c->lemmas, (Number[]){(intptr_t)graph, limit, count}, LEMMA_HEADER);
    Goal *goal = open_goal(c, LEMMA, graph, limit);
    copy_subgraph(c, graph, members, count, goal);
    for (Number i = 0; i < count; i++) {
        Number factor = goal->graph->weights[i] = read_number(c, 1, LARGEST);
        goal->graph->weighted |= factor > 1;
        goal->graph->ceilings[i] = NO_CEILING;
        extend(c, &c->lemmas, (Number[]){members[i], factor}, 2);
    }
}

/* Add a multiple of an inequality to `excess`, and return that multiple of its limit. A lemma's
 * vertices that branches have taken since are in every clique, so they use up some of its limit. */
static Wide read_term(Checker *c, const Word *taken, Wide *excess) {
    Wide multiple = read_number(c, 0, INT64_MAX);
    Number index = read_number(c, NONE, c->lemma_starts.length - 1), count;
    if (index == NONE) {
        const Number *members = read_vertices(c, &count);
        require_class(c, members, count);
        for (Number i = 0; i < count; i++)
            excess[members[i]] = add_wide(c, excess[members[i]], multiple);
        return multiple;
    }
    const Number *lemma = c->lemmas.at + c->lemma_starts.at[index];
    require(lemma[LEMMA_GRAPH] == (intptr_t)c->goal->graph, "a lemma is about another graph");
    Number limit = lemma[LEMMA_LIMIT];
    for (Number i = 0; i < lemma[LEMMA_COUNT]; i++) {
        Number v = lemma[LEMMA_HEADER + 2 * i], factor = lemma[LEMMA_HEADER + 2 * i + 1];
        excess[v] = add_wide(c, excess[v], multiple * factor);
        if (has(taken, v)) limit = add(c, limit, -factor);
    }
    return multiple * limit;
}

/* A vertex's excess is what the terms give it beyond `divisor` times its weight. Averaging the
 * terms over a group shares that out evenly in each orbit. Then `total` over `divisor` bounds every
 * clique, and a clique with a vertex stays below that by the vertex's excess. */
void check_combine(Checker *c) {
    Goal *goal = c->goal;
    const Graph *graph = goal->graph;
    read_group(c);
    const Number *orbits = c->orbits.at;
    Wide divisor = read_number(c, 1, LARGEST), total = 0;
    Wide *excess = (Wide *)zeros(c, &c->scratch, 4 * graph->size), *shared = excess + graph->size;
    Number *sizes = zeros(c, &c->more_scratch, graph->size + graph->words);
    Word *taken = (Word *)sizes + graph->size;
    for (const Goal *above = goal; above && above->graph == graph; above = above->parent)
        if (above->taken != NONE) put(taken, above->taken);
    for (Number count = read_number(c, 0, LARGEST); count; count--)
        total = add_wide(c, total, read_term(c, taken, excess));
    FOR_EACH(v, goal->alive[w], graph->words) {
        shared[orbits[v]] = add_wide(c, shared[orbits[v]], excess[v] - divisor * graph->weights[v]);
        sizes[orbits[v]]++;
    }
    for (Number v = 0; v < graph->size; v++) /* Unlike negation, ~ cannot overflow. */
        if (shared[v] < 0) total = add_wide(c, add_wide(c, total, ~shared[v]), 1);
    FOR_EACH(v, goal->alive[w], graph->words) {
        Wide own = shared[orbits[v]] > 0 ? shared[orbits[v]] / sizes[orbits[v]] : 0;
        if (add_wide(c, total, -own) < divisor * ((Wide)goal->limit + 1)) drop(goal->alive, v);
    }
}
