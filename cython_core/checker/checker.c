/* This file has the checker's entry points, its memory, and the table of steps. */
#include "checker.h"

typedef struct {
    void (*check)(Checker *c);
    enum { NO_GOAL, ANY_GOAL, PLAIN_GOAL, MATRIX_GOAL, SWEPT_GOAL } needs;
} Rule;

static const Rule RULES[] = {
    [CLAIM] = {check_claim, NO_GOAL},          [ASSUME] = {check_assume, ANY_GOAL},
    [CLOSE] = {check_close, ANY_GOAL},         [BRANCH] = {check_branch, PLAIN_GOAL},
    [ORBIT] = {check_orbit, MATRIX_GOAL},      [DOLL] = {check_doll, MATRIX_GOAL},
    [FOCUS] = {check_focus, PLAIN_GOAL},       [PART] = {check_part, PLAIN_GOAL},
    [CONCEDE] = {check_concede, PLAIN_GOAL},   [LEMMA] = {check_lemma, MATRIX_GOAL},
    [PEEL] = {check_peel, PLAIN_GOAL},         [PAY] = {check_pay, PLAIN_GOAL},
    [EXCHANGE] = {check_exchange, PLAIN_GOAL}, [COVER] = {check_cover, MATRIX_GOAL},
    [COMBINE] = {check_combine, PLAIN_GOAL},   [CLASSES] = {check_classes, MATRIX_GOAL},
    [EMPTY] = {check_empty, MATRIX_GOAL},      [FILTER] = {check_filter, MATRIX_GOAL},
    [SWEEP] = {check_sweep, PLAIN_GOAL},       [PICK] = {check_pick, SWEPT_GOAL},
    [TURN] = {check_turn, SWEPT_GOAL},         [PUT] = {check_put, SWEPT_GOAL},
};

static bool suits_goal(const Checker *c, const Rule *rule) {
    if (!c->goal) return rule->needs == NO_GOAL;
    if (rule->needs == ANY_GOAL) return true;
    if (c->sweep.on) return rule->needs == SWEPT_GOAL;
    return rule->needs == PLAIN_GOAL || (rule->needs == MATRIX_GOAL && c->goal->graph->rows);
}

static void check_steps(Checker *c) {
    while (c->hint < c->hints_end) {
        const Rule *rule = &RULES[read_number(c, CLAIM, PUT)];
        require(suits_goal(c, rule), "a step does not suit its goal");
        rule->check(c);
        if (!c->goal) seal_receipt(c);
    }
}

const char *checker_run(Checker *c, enum Action action, const Number *numbers, Number count) {
    if (c->error) return c->error;
    if (setjmp(c->escape)) return c->error;
    c->hint = numbers;
    c->hints_end = numbers + count;
    if (!c->whole.names) prepare_whole(c);
    switch (action) {
    case STATE: state_theorem(c); break;
    case STEPS: check_steps(c); break;
    case ACCEPT: accept_receipt(c); break;
    case SUMMARISE: summarise_ledger(c); break;
    }
    return NULL;
}

_Noreturn void reject(Checker *c, const char *why) {
    c->error = why;
    longjmp(c->escape, 1);
}

void enlarge(Checker *c, List *list, Number length) {
    Number room = length + list->room + 16;
    Number *moved = realloc(list->at, room * sizeof(Number));
    if (!moved) reject(c, "out of memory");
    if (!list->at) {
        list->next = c->lists;
        c->lists = list;
    }
    list->at = moved;
    list->room = room;
}

/* The input's arrays must outlive the checker. */
Checker *checker_new(Input input) {
    Checker *c = calloc(1, sizeof(Checker));
    if (c) c->input = input;
    return c;
}

void checker_free(Checker *c) {
    for (List *list = c->lists; list; list = list->next) free(list->at);
    for (Goal *goal; (goal = c->first_goal); free(goal)) c->first_goal = goal->child;
    for (OpenClaim **chain = c->ledger; chain < c->ledger + LEDGER_CHAINS; chain++)
        for (OpenClaim *claim; (claim = *chain); free(claim)) *chain = claim->next;
    free(c);
}
