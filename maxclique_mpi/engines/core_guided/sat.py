"""CaDiCaL and the totalizer encoding come from python-sat.

Its classes replace the SIGINT handler during a call and jump out of the solver, which would
lose the run's own stop signal. The calls beneath them can be told to leave signals alone.
"""

from collections.abc import Iterable, Mapping, Sequence

Clause = list[int]
LEAVE_SIGNALS = 0


class Solver:
    def __init__(self, options: Mapping[str, int]) -> None:
        import pysolvers  # type: ignore[import-not-found,unused-ignore]

        self._calls, self._handle = pysolvers, pysolvers.cadical195_new()
        for name, value in options.items():
            pysolvers.cadical195_set(self._handle, name, value)

    def __del__(self) -> None:
        self._calls.cadical195_del(self._handle, None)

    def add(self, clauses: Iterable[Clause]) -> None:
        add, handle = self._calls.cadical195_add_cl, self._handle
        for clause in clauses:
            add(handle, clause)

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """Tell whether there is a model, or return None if the conflicts ran out first."""
        self._calls.cadical195_cbudget(self._handle, conflicts)
        status = self._calls.cadical195_solve_lim(self._handle, assumptions, LEAVE_SIGNALS)
        return None if status == 0 else bool(status > 0)

    def model(self) -> list[int]:
        return self._calls.cadical195_model(self._handle) or []

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """Return those of the last call's assumptions that refuted it."""
        return self._calls.cadical195_core(self._handle, assumptions) or []


class Totalizer:
    """It counts true literals: `outputs[k]` is true when more than k are. It grows on demand."""

    def __init__(self, literals: list[int], last_variable: int) -> None:
        import pycard  # type: ignore[import-not-found,unused-ignore]

        self._calls = pycard
        self.size = len(literals)
        #: These are the clauses of the last growth, and the last variable that they use.
        self._tree, self.clauses, self.outputs, self.last_variable = pycard.itot_new(
            literals, 1, last_variable, LEAVE_SIGNALS
        )

    def grow(self, last_variable: int) -> None:
        """Add one output."""
        self.clauses, self.outputs, self.last_variable = self._calls.itot_inc(
            self._tree, len(self.outputs), last_variable, LEAVE_SIGNALS
        )

    def __del__(self) -> None:
        self._calls.itot_del(self._tree)
