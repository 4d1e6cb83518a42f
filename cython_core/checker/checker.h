/* This program checks a proof that no clique of a graph weighs more than a limit.
 *
 * A goal is such a claim about some vertices, which are "alive". Goals form a stack. A proof is a
 * run of steps, and each step simplifies the top goal, opens a goal above it, or closes it. A step
 * carries all its hints, so nothing is searched for. docs/certificates.md argues each rule's case.
 */
#ifndef CHECKER_H
#define CHECKER_H

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef int64_t Number;
typedef uint64_t Word; /* A set of vertices has a bit for each, in an array of these. */

#define NONE (-1)
#define LEDGER_CHAINS 4096
#define NO_CEILING INT64_MAX
#define LARGEST ((Number)1 << 62) /* No weight exceeds this. */

enum Step {
    CLAIM, ASSUME, CLOSE, BRANCH, ORBIT, DOLL, FOCUS, PART, CONCEDE, LEMMA, PEEL, PAY, EXCHANGE,
    COVER, COMBINE, CLASSES, EMPTY, FILTER, SWEEP, PICK, TURN, PUT
};
enum CoverItem { END, VERTEX, JOIN, CORE, TIGHT };
enum Action { STATE, STEPS, ACCEPT, SUMMARISE };

/* Row v lists the neighbours of v in ascending order, without v itself and without repeats. */
typedef struct {
    Number size;
    const Number *offsets;
    const int32_t *neighbours;
    const Number *weights; /* Without them, every vertex weighs 1. */
    bool complement;       /* The rows list the conflicts: the pairs that no clique has. */
} Input;

typedef struct List {
    Number *at, length, room;
    struct List *next; /* The checker's lists are chained, so that it can free them. */
} List;

/* A graph is the whole input, or a copy of some of its vertices as a matrix of bits. */
typedef struct {
    Number size, words;
    Word *rows; /* The whole input has none. */
    Number *names, *weights;
    bool weighted;    /* Otherwise every weight is 1. */
    Number *ceilings; /* No living clique weighs more than the highest ceiling in it. */
} Graph;

typedef struct Goal {
    struct Goal *parent, *child;
    enum Step opener;
    Graph *graph;
    Word *alive;
    Number limit; /* This is the claim: no clique of living vertices weighs more. */
    Word *covered;
    Number covered_limit; /* It is proved that no clique of covered vertices weighs more. */
    Number taken;         /* A branch took this vertex, in its parent's numbering. */
    const List *classes;  /* Each class is its first vertex, its end, and whether it is open. */
    Number open_classes;
    Number trail_mark, added_mark, lemma_mark; /* Closing the goal cuts the lists back to these. */
    Graph own_graph;
    List own_sets, own_memory, own_classes;
} Goal;

typedef struct {
    bool on;
    Number width;                     /* A state has so many numbers. */
    Number layer, turn, made_layer;   /* These are the layers of `states`, `bucket` and `made`. */
    Number waiting;                   /* So many of `states` are not picked yet. */
    List slots, holders, states, bucket, made, spare, sets;
} Sweep;

typedef struct OpenClaim {
    struct OpenClaim *next;
    Number length, at[];
} OpenClaim;

typedef struct {
    Input input;
    Word digest; /* It stands for the input in the seal of a receipt. */
    const Number *hint, *hints_end;
    jmp_buf escape;
    const char *error; /* After an error the checker accepts nothing more. */
    Goal *goal, *first_goal;
    Graph whole;
    List whole_memory, places; /* The places are scratch for each vertex, and 0 between uses. */
    List added, last_added;    /* A vertex's added conflicts are a chain of (vertex, next). */
    List trail;                /* It has the address and old value of each change to undo. */
    List lemmas, lemma_starts;
    List scratch, more_scratch, orbits, *lists;
    Sweep sweep;
    List receipt, theorem;
    OpenClaim *ledger[LEDGER_CHAINS]; /* The theorem holds if these claims do. */
    Number open_claims;
} Checker;

/* checker.c: the entry points. `checker_run` returns NULL, or why it rejects the numbers. */
Checker *checker_new(Input input);
const char *checker_run(Checker *c, enum Action action, const Number *numbers, Number count);
void checker_free(Checker *c);
_Noreturn void reject(Checker *c, const char *why);
void enlarge(Checker *c, List *list, Number length);

/* graph.c */
void prepare_whole(Checker *c);
bool conflict(Checker *c, Number u, Number v);
void add_conflict(Checker *c, Number u, Number v);
void list_conflicts(Checker *c, Number v, List *out);
void find_neighbours(Checker *c, const Goal *goal, Number v, Word *out);
void copy_subgraph(Checker *c, const Graph *from, const Number *members, Number count, Goal *to);

/* goals.c */
Goal *open_goal(Checker *c, enum Step opener, Graph *graph, Number limit);
void close_goal(Checker *c);
void change(Checker *c, Number *place, Number value);
const Number *take_vertices(Checker *c, Number *count);
const Number *read_vertices(Checker *c, Number *count);
void require_class(Checker *c, const Number *members, Number count);
void check_close(Checker *c), check_branch(Checker *c), check_doll(Checker *c);
void check_focus(Checker *c), check_part(Checker *c), check_concede(Checker *c);

/* The other files have the other rules. */
void check_peel(Checker *c), check_pay(Checker *c), check_exchange(Checker *c);
void check_cover(Checker *c), check_orbit(Checker *c), read_group(Checker *c);
void check_lemma(Checker *c), check_combine(Checker *c);
void check_classes(Checker *c), check_empty(Checker *c), check_filter(Checker *c);
void check_sweep(Checker *c), check_pick(Checker *c), check_turn(Checker *c), check_put(Checker *c);
void start_sweep(Checker *c, Number layer), finish_sweep(Checker *c);
void check_claim(Checker *c), check_assume(Checker *c);
void state_theorem(Checker *c), seal_receipt(Checker *c), accept_receipt(Checker *c);
void summarise_ledger(Checker *c);

#define require(condition, why) ((condition) ? (void)0 : reject(c, why))

static inline Number add(Checker *c, Number a, Number b) {
    require(!__builtin_add_overflow(a, b, &a), "a sum overflows");
    return a;
}

/* Hints */

static inline const Number *read_numbers(Checker *c, Number count) {
    require(count <= c->hints_end - c->hint, "a step is cut short");
    c->hint += count;
    return c->hint - count;
}

static inline Number read_number(Checker *c, Number least, Number most) {
    Number number = *read_numbers(c, 1);
    require(least <= number && number <= most, "a number is out of its range");
    return number;
}

/* Lists */

static inline Number *resize(Checker *c, List *list, Number length) {
    if (length >= list->room) enlarge(c, list, length);
    list->length = length;
    return list->at;
}

static inline Number *zeros(Checker *c, List *list, Number length) {
    return memset(resize(c, list, length), 0, length * sizeof(Number));
}

static inline void extend(Checker *c, List *list, const Number *numbers, Number count) {
    Number start = list->length, *at = resize(c, list, start + count);
    for (Number i = 0; i < count; i++) at[start + i] = numbers[i];
}

static inline void push(Checker *c, List *list, Number number) { extend(c, list, &number, 1); }

/* Sets of vertices */

static inline Number words_for(Number size) { return (size + 63) / 64; }
static inline bool has(const Word *set, Number v) { return set[v >> 6] >> (v & 63) & 1; }
static inline void put(Word *set, Number v) { set[v >> 6] |= (Word)1 << (v & 63); }
static inline void drop(Word *set, Number v) { set[v >> 6] &= ~((Word)1 << (v & 63)); }
static inline Word *row(const Graph *graph, Number v) { return graph->rows + v * graph->words; }

/* This loops over the members `v` of a set, whose word `w` is the expression `bits`. */
#define FOR_EACH(v, bits, words)                                                        \
    for (Number w = 0, v; w < (words); w++)                                             \
        for (Word rest = (bits); rest && (v = 64 * w + __builtin_ctzll(rest), true);    \
             rest &= rest - 1)

static inline Number read_vertex(Checker *c) {
    Number v = read_number(c, 0, c->goal->graph->size - 1);
    require(has(c->goal->alive, v), "a vertex is not alive");
    return v;
}
#endif
