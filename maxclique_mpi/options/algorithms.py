"""This is the table of algorithms. Nothing else knows one by its name."""

from typing import NamedTuple

LISTING = ("all", "count", "maximal", "min_size", "max_size")


class Algorithm(NamedTuple):
    rule: str  # This names a member of the kernel's Rule.
    order: str  # `--order auto` means this order.
    #: Each is an option, a value and a rule. The first that matches replaces `rule`.
    variants: tuple[tuple[str, object, str], ...] = ()
    #: It takes these options, which some other algorithms do not.
    options: tuple[str, ...] = ()
    #: It gives the orders' names these meanings of its own.
    own_orders: tuple[tuple[str, str], ...] = ()
    phased: bool = False  # Its later phases prune with what the earlier ones found.
    #: A published algorithm gets no bound, reduction or heuristic that its paper does not have.
    published: bool = True
    exact: bool = True
    lists_only_maximal: bool = False

    @property
    def starts_anywhere(self) -> bool:
        """It can begin from given subproblems, and not only from the whole graph."""
        return self.exact and not self.phased

    def rule_for(self, options: object) -> str:
        matching = (rule for name, value, rule in self.variants if getattr(options, name) == value)
        return next(matching, self.rule)


ALGORITHMS = {
    "auto": Algorithm(
        "PROPAGATION",
        order="auto",
        variants=(
            ("maximal_by_weight", True, "PIVOT"),
            ("weighted", True, "WEIGHT_SPLITTING"),
        ),
        options=("weighted", "engines", *LISTING),
        published=False,
    ),
    "bbmc": Algorithm("BBMC", order="degree"),
    "cliquer": Algorithm(
        "DOLL",
        order="colour",
        options=("colour_classes", "serial_start", "exact_classes"),
        own_orders=(("colour", "degree colouring"), ("natural", "backwards")),
        phased=True,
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
    "subsets": Algorithm("SUBSETS", order="natural", phased=True),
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
