"""The checker has no rule for a SAT solver's cores. So this engine can prove only by its cover."""

from collections.abc import Iterator

from maxclique_mpi.engines.core_guided import CORE_GUIDED
from maxclique_mpi.model.cover import Cover
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.piece import Piece
from maxclique_mpi.proofs.steps import Step, payments
from maxclique_mpi.search.shared_pool import SharedPool


def advise(shared: SharedPool) -> Advice | None:
    numbers = shared.fact(0)
    is_enough = numbers and Cover.from_numbers(numbers).total <= shared.component.bound
    return Advice(CORE_GUIDED.name, numbers) if numbers and is_enough else None


def prove(piece: Piece) -> Iterator[None]:
    cover = Cover.from_numbers(piece.advice.notes)
    yield
    piece.check(payments(cover.starts, piece.order[cover.members], cover.duals))
    piece.write(Step.CLOSE)
