"""The table of algorithms. Nothing else knows one by its name."""

from __future__ import annotations

from typing import NamedTuple

LISTING = ("all", "count", "maximal", "min_size", "max_size")


class Algorithm(NamedTuple):
    rule: str  # a member of the kernel's Rule
    order: str  # what `--order auto` means
    #: (option, value, rule): the first that matches replaces `rule`.
    variants: tuple[tuple[str, object, str], ...] = ()
    #: The options that it takes and some others do not, the goals beyond one best clique included.
    options: tuple[str, ...] = ()
    #: Its own meanings of the orders' names.
    own_orders: tuple[tuple[str, str], ...] = ()
    phases: str = "parts"  # a key of search.phases.PHASES
    #: A published algorithm gets no bound, reduction or heuristic that its paper does not have.
    published: bool = True
    exact: bool = True
    lists_only_maximal: bool = False

    @property
    def starts_anywhere(self) -> bool:
        """Whether it can begin from given subproblems, not only from the whole graph."""
        return self.exact and self.phases == "parts"

    def rule_for(self, options: object) -> str:
        matching = (rule for name, value, rule in self.variants if getattr(options, name) == value)
        return next(matching, self.rule)


ALGORITHMS = {
    "auto": Algorithm(
        "PROPAGATION",
        order="auto",
        variants=(("weighted", True, "WEIGHT_SPLITTING"),),
        options=("weighted", "engines", *LISTING),
        published=False,
    ),
    "bbmc": Algorithm("BBMC", order="degree"),
    "cliquer": Algorithm(
        "DOLL",
        order="colour",
        options=("colour_classes", "serial_start", "exact_classes"),
        own_orders=(("colour", "degree colouring"), ("natural", "backwards")),
        phases="dolls",
    ),
    "kreher-stinson": Algorithm(
        "GREEDY_BOUND",
        order="natural",
        variants=(("bound", "sampling", "SAMPLING_BOUND"), ("bound", "size", "SIZE_BOUND")),
        options=("bound",),
    ),
    "bron-kerbosch": Algorithm(
        "PIVOT", order="natural", options=("kappa", *LISTING), lists_only_maximal=True
    ),
    "subsets": Algorithm("SUBSETS", order="natural", phases="subsets"),
    "greedy": Algorithm(
        "GREEDY",
        order="degree",
        variants=(("first_descent", True, "FIRST_DESCENT"),),
        options=("first_descent",),
        exact=False,
    ),
}


def algorithms_taking(option: str) -> tuple[str, ...]:
    return tuple(name for name, algorithm in ALGORITHMS.items() if option in algorithm.options)
