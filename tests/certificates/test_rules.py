"""Every check of the checker is needed.

For each there is a forged proof of a false theorem. The checker must reject it by that check. With
just that check switched off, it must accept the forgery, or else touch memory that is not its own.
"""

import re
from typing import NamedTuple

import pytest
from checker_program import (
    SANITISERS,
    SOURCES,
    STRICT,
    build,
    certificate,
    check,
    complete,
    dimacs,
    sanitisers_work,
)

from maxclique_mpi.proofs.steps import Step

CLAIM, ASSUME, CLOSE, BRANCH, ORBIT, DOLL, FOCUS, PART, CONCEDE, LEMMA, PEEL, PAY = list(Step)[:12]
EXCHANGE, COVER, COMBINE, CLASSES, EMPTY, FILTER, SWEEP, PICK, TURN, PUT = list(Step)[12:]
END, VERTEX, JOIN, CORE, TIGHT = range(5)
NONE, NO_CEILING, LARGEST = -1, 2**63 - 1, 2**62


class Forgery(NamedTuple):
    """By default the graph is one edge, and the theorem says that no clique has two vertices."""

    steps: list
    size: int = 2
    edges: list = ((0, 1),)
    bound: int = 1
    weights: list | None = None
    complement: bool = False
    focused: bool = True  # The steps follow a focus on all vertices.
    clique: tuple = (0, 0)  # These are its weight, its size and its vertices.
    start: list | None = None  # This replaces the first piece's claim.

    def blocks(self):
        own = claim(self.bound, range(self.size), self.weights)
        start = [CLAIM, *own, 1, 0] if self.start is None else self.start
        focus = [FOCUS, self.size, *range(self.size)] * self.focused
        theorem = [self.complement, self.weights is not None, self.bound, *self.clique]
        return theorem, [*start, *focus, *self.steps]


def claim(limit, vertices, weights=None, layer=NONE):
    rows = ((v, weights[v] if weights else 1, NO_CEILING) for v in vertices)
    return [limit, len(vertices), *(number for row in rows for number in row), 0, layer]


def bits(*vertices):
    return sum(1 << vertex for vertex in vertices)


TRIANGLE = {"size": 3, "edges": complete(3), "bound": 2}
SWEPT = {"focused": False}
# The edge's states: none is forbidden, so each turn merges both choices into the first state.
SWEEP_START = [SWEEP, 2, 0, 1, PICK, 1, 0]
# Vertex 0 conflicts with vertex 1, and the edge from 1 to 2 is the best clique.
LATE_EDGE = {"size": 3, "edges": [(1, 2)], "focused": False}
FORGERIES = {
    "a sum overflows": Forgery([*[PAY, LARGEST, 0] * 3, CLOSE]),
    "a step is cut short": Forgery(
        [], start=[CLAIM, *claim(1, range(2), layer=0), 1, 1000], focused=False
    ),
    "a number is out of its range": Forgery([PAY, -1, 0, CLOSE]),
    "a vertex is not alive": Forgery([ORBIT, 1, 3, 0, 0, 0, 0, CLOSE, CLOSE], 3, [(1, 2)]),
    "a step does not suit its goal": Forgery([CLOSE], start=[], focused=False),
    "the input does not list the conflicts": Forgery(
        [EXCHANGE, 0, 0, 1, NONE, CLOSE], focused=False
    ),
    "two vertices of a list do not conflict": Forgery([PAY, 1, 2, 0, 1, CLOSE]),
    "a goal is closed, but its bound exceeds its limit": Forgery([CLOSE]),
    "a focus leaves out a living vertex": Forgery([FOCUS, 1, 0, CLOSE]),
    "only a part's limit can rise": Forgery([CONCEDE, 1, CLOSE]),
    "the goal does not list the neighbours": Forgery(
        [PEEL, 0, CLOSE], edges=[], complement=True, focused=False
    ),
    "a peeled vertex may be in a clique above the limit": Forgery([PEEL, 0, CLOSE], focused=False),
    "an exchange pushes no held vertex out": Forgery([EXCHANGE, 0, 0, 1, NONE, CLOSE]),
    "an exchange loses weight": Forgery(
        [EXCHANGE, 0, 0, 2, NONE, PAY, 1, 2, 1, 2, CLOSE], size=3, edges=[(0, 1)]
    ),
    "a class of a cover has an edge": Forgery([COVER, 1, 1, bits(0, 1), END, CLOSE]),
    "a probe ends in no conflict": Forgery(
        [COVER, 1, 1, bits(0), VERTEX, 1, 1, CORE, 1, -2, NONE, 0, NONE, END, CLOSE]
    ),
    "a class gives up more than its dual value": Forgery(
        [COVER, 1, 1, bits(0), VERTEX, 1, 1, CORE, 2, 0, NONE, END, CLOSE],
        edges=[],
        weights=[1, 2],
    ),
    "a class of a core has two vertices left": Forgery(
        [COVER, 2, 1, bits(0, 1), 1, bits(2), CORE, 1, 0, 1, NONE, END, CLOSE], 3, [(0, 2)]
    ),
    "a group is not a class": Forgery(
        [
            *[COVER, 1, 1, bits(0), VERTEX, 1, 1, CORE, 1, 0, NONE],
            *[VERTEX, 0, 2, CORE, 1, 0, NONE, END, CLOSE],
        ],
        3,
        [(1, 2)],
    ),
    "a vertex cannot join a class": Forgery([COVER, 1, 1, 1, VERTEX, 1, 1, JOIN, 0, END, CLOSE]),
    "a core ends in no conflict": Forgery(
        [COVER, 1, 1, bits(0), VERTEX, 1, 1, CORE, 1, NONE, END, CLOSE]
    ),
    # The best clique misses the first class, and so need not have its vertex.
    "a cover is not tight": Forgery(
        [COVER, 3, 1, 1, 1, 2, 1, 4, TIGHT, 1, 0, NONE, END, COVER, 1, 1, 1, END, CLOSE],
        3,
        [(1, 2)],
    ),
    "a tight cover leaves a vertex out": Forgery(
        [COVER, 1, 1, bits(0), TIGHT, 1, 0, NONE, END, CLOSE], 3, [(1, 2)]
    ),
    "a permutation leaves out a living vertex": Forgery([ORBIT, 1, 0, 10**9, 10**9]),
    "a permutation changes a weight": Forgery(
        [ORBIT, 1, 2, 1, 0, 0, CLOSE, CLOSE], edges=[], weights=[1, 2]
    ),
    "a permutation changes a conflict": Forgery(
        [ORBIT, 1, 3, 1, 2, 0, 0, CLOSE, CLOSE], 3, [(1, 2)]
    ),
    # The terms add up to 2^128 on the side of the limits, which would wrap round to 0.
    "a combination overflows": Forgery(
        [LEMMA, LARGEST, 2, 0, 1, 1, 1, CLOSE, COMBINE, 0, 1, 16, *[LARGEST, 0] * 16, CLOSE]
    ),
    "a lemma is about another graph": Forgery(
        [LEMMA, 1, 2, 0, 1, 1, 1, *[COMBINE, 0, 1, 1, 1, 0, CLOSE] * 2]
    ),
    "a partition needs weights of 1": Forgery([CLASSES, 2, CLOSE], edges=[], weights=[1, 2]),
    "a goal has a partition already": Forgery(
        [CLASSES, 1, 30, PAY, 1, 1, 0, EMPTY, 0, CLASSES, *range(1, 31), ASSUME], 30, []
    ),
    "a goal has no partition": Forgery([EMPTY, 0]),
    "a class is not open": Forgery(
        [CLASSES, 1, 2, 3, BRANCH, 0, EMPTY, 0, EMPTY, 0, CLOSE, EMPTY, 0, CLOSE], **TRIANGLE
    ),
    "a class is not empty": Forgery([CLASSES, 1, 2, EMPTY, 0, CLOSE]),
    "a filter has too little slack": Forgery(
        [CLASSES, 1, 2, 3, FILTER, 1, 0, 0, CLOSE], 3, [(1, 2)]
    ),
    "a state is used twice": Forgery(
        [
            *[SWEEP, 3, 0, 1, 2, PICK, 1, 0, TURN, 0, 1, PUT, 1, NONE, 1, NONE],
            *[PICK, 2, 0, 1, TURN, 0, 1, TURN, 0, 0, CLOSE],
        ],
        **LATE_EDGE,
    ),
    "a bucket is left unfinished": Forgery(
        [
            *[SWEEP, 3, 0, 1, 2, PICK, 1, 0, TURN, 0, 1, PUT, 0, NONE, 1, NONE],
            *[PICK, 1, 1, TURN, 0, TURN, 0, PUT, 0, NONE, PICK, 1, 0, PICK, 1, 0, CLOSE],
        ],
        **LATE_EDGE,
    ),
    "merged states differ": Forgery(
        [SWEEP, 3, 0, 1, 2, PICK, 1, 0, TURN, 0, 0, TURN, 0, TURN, 0, CLOSE], **LATE_EDGE
    ),
    "no vertex is left to turn to": Forgery([*SWEEP_START, *[TURN, 0, 0] * 200], **SWEPT),
    "states of two layers are mixed": Forgery(
        [
            *[
                SWEEP,
                3,
                0,
                1,
                2,
                PICK,
                1,
                0,
                TURN,
                0,
                1,
                PUT,
                0,
                NONE,
                1,
                NONE,
                PICK,
                1,
                0,
                PUT,
                0,
                NONE,
            ],
            *[PICK, 1, 1, TURN, 0, TURN, 0, PUT, 0, NONE, PICK, 2, 0, 1, CLOSE],
        ],
        **LATE_EDGE,
    ),
    "a state is not beaten": Forgery(
        [
            *[SWEEP, 3, 0, 1, 2, PICK, 1, 0, TURN, 0, 1, PUT, 1, NONE, 0, 0],
            *[PICK, 1, 0, TURN, 0, TURN, 0, CLOSE],
        ],
        **LATE_EDGE,
    ),
    "a sweep has states left": Forgery([SWEEP, 2, 0, 1, CLOSE], **SWEPT),
    "a last state may exceed the limit": Forgery([*SWEEP_START, CLOSE], **SWEPT),
    "a receipt proves a claim that is not open": Forgery(
        [CLOSE], start=[CLAIM, *claim(2, range(2)), 1, 0], focused=False
    ),
    "the clique has a vertex twice": Forgery(
        [PAY, 1, 2, 0, 1, CLOSE], edges=[(0, 1)], complement=True, clique=(2, 2, 0, 0)
    ),
    "the clique has a conflict": Forgery([PAY, 1, 2, 0, 1, CLOSE], edges=[], clique=(2, 2, 0, 1)),
    "the clique has another weight": Forgery([CLOSE], bound=3, clique=(3, 2, 0, 1)),
}
#: Only a receipt that has travelled can be forged, so test_faults.py tries this check.
TRIED_ELSEWHERE = {"a seal is broken"}


def with_a_switch(header):
    switch = '(condition) || !strcmp(why, getenv("OFF"))'
    assert "((condition) ? (void)0" in header
    return header.replace("((condition) ? (void)0", f"({switch} ? (void)0")


@pytest.fixture(scope="module")
def switchable(tmp_path_factory):
    folder = tmp_path_factory.mktemp("switchable")
    if not sanitisers_work(folder):
        pytest.skip("the compiler has no working sanitisers")
    return build(folder, SANITISERS, with_a_switch)


def test_there_is_a_forgery_for_every_check():
    text = "".join(path.read_text() for path in SOURCES.glob("*.[ch]"))
    messages = re.findall(r'\brequire\([^;#]*?"([^"]+)"\);', text)
    assert len(messages) == text.count("require(") - 1  # One is its definition.
    assert sorted(messages) == sorted({*FORGERIES, *TRIED_ELSEWHERE})


def test_every_check_is_needed(switchable, tmp_path):
    needless = {}
    for message, forgery in FORGERIES.items():
        (graph := tmp_path / "graph.clq").write_text(
            dimacs(forgery.size, forgery.edges, forgery.weights)
        )
        proof = certificate(*forgery.blocks())
        verdict = check(switchable, graph, proof, OFF="")
        if verdict != (1, f"not certified: {message}\n"):
            needless[message] = "with the check", verdict
        elif (without := check(switchable, graph, proof, OFF=message)[1]).startswith("not cert"):
            needless[message] = "without it", without
    assert needless == {}


def test_the_classes_of_a_partition_are_checked_too(switchable, tmp_path):
    (graph := tmp_path / "graph.clq").write_text(dimacs(2, [(0, 1)]))
    verdict = check(switchable, graph, certificate(*Forgery([CLASSES, 2, CLOSE]).blocks()), OFF="")
    assert verdict == (1, "not certified: two vertices of a list do not conflict\n")


def test_a_combination_needs_a_matrix_only_for_a_group(switchable, tmp_path):
    """Half of each conflict of a pentagon bounds its cliques by 2."""
    (graph := tmp_path / "graph.clq").write_text(dimacs(5, [(v, (v + 1) % 5) for v in range(5)]))
    terms = [number for v in range(5) for number in (1, NONE, 2, v, (v + 2) % 5)]

    def verdict(bound, *group):
        steps = [COMBINE, *group, 2, 5, *terms, CLOSE]
        proof = certificate(*Forgery(steps, 5, bound=bound, focused=False).blocks())
        return check(switchable, graph, proof, OFF="")[1]

    assert verdict(2, 0).startswith("certified: ")
    assert verdict(1, 0) == "not certified: a goal is closed, but its bound exceeds its limit\n"
    assert verdict(2, 1, 5, 1, 2, 3, 4, 0) == "not certified: a number is out of its range\n"


def test_it_builds_alone_without_a_warning_and_is_short(tmp_path):
    program = build(tmp_path, [*STRICT, "-O2"])
    (graph := tmp_path / "graph.clq").write_text(dimacs(2, [(0, 1)]))
    true_theorem = Forgery([CLOSE], bound=2, clique=(2, 2, 0, 1))
    verdict = "certified: the best clique has a size of at least 2 and at most 2\n"
    assert check(program, graph, certificate(*true_theorem.blocks())) == (0, verdict)
    lines = [line for path in SOURCES.glob("*.[ch]") for line in path.read_text().splitlines()]
    assert len(lines) <= 1500
    assert max(map(len, lines)) <= 100
    assert {line for line in lines if line.startswith('#include "')} == {'#include "checker.h"'}
