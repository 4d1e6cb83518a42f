"""After the search, --certify proves its bound again, in steps that the checker accepts."""

from contextlib import ExitStack

from maxclique_core.proofs.checker import Rejected
from maxclique_mpi.errors import SolverError
from maxclique_mpi.heuristics.clique_lp import best_cover
from maxclique_mpi.parallel.proof_manager import ProofManager
from maxclique_mpi.parallel.proving import ProofTask, ProvingWorker
from maxclique_mpi.parallel.transports.base import Transport, World
from maxclique_mpi.run.certificates.bookkeeping import Certification
from maxclique_mpi.run.certificates.methods import method_named
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.reporting import STOPS
from maxclique_mpi.run.root import Root


def certify(world: World, ranks: Ranks, root: Root | None) -> None:
    """All ranks call this. Only rank 0 has a root, whose result then says if it is certified."""
    try:
        _certify(world, ranks, root)
    except Rejected as rejection:
        raise SolverError(f"the checker rejects the proof: {rejection}") from None


def _is_certifiable(root: Root) -> bool:
    """Of a stopped search, only the clique LP's bound is. Even if another one meets the clique, as
    that of a stopped presolve or an earlier run may, no steps were written for it."""
    assert root.result is not None
    search = root.reporter.searches[-1]
    if search.stop_reason in STOPS and root.result.status != "found" and not search.exhausted:
        root.result.status, root.result.engine = search.stop_reason, None
    if root.result.status not in STOPS:
        return True
    return not search.signal and best_cover(search.knowledge) is not None


def _certify(world: World, ranks: Ranks, root: Root | None) -> None:
    certification = manager = task = None
    with ExitStack() as cleanup:
        with world.together():
            if root and _is_certifiable(root):
                cleanup.callback((certification := Certification(root)).close)
                manager = ProofManager(certification.first_jobs(), certification)
                task = certification.task if manager.open_jobs else None
        world.release_shared()
        if task := ranks.world.broadcast_with_arrays(task):
            _prove(ranks, task, manager)
        with world.together():
            if certification and manager:
                certification.conclude(manager)


def _prove(ranks: Ranks, task: ProofTask, manager: ProofManager | None) -> None:
    def make_workers(addresses: range, transport: Transport) -> list[ProvingWorker]:
        # One worker of each process listens for signals, and simulated ranks are one process.
        listener = 0 if manager else addresses.start
        return [
            ProvingWorker(
                address,
                transport,
                task,
                method_named,
                ranks.signals if address == listener else None,
                None if address else manager,
            )
            for address in addresses
        ]

    ranks.messages += ranks.world.run(make_workers, ranks.threads)
