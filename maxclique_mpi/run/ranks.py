"""The ranks and threads of a solve, and what they do together."""

from __future__ import annotations

from dataclasses import dataclass

from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.options import Options
from maxclique_mpi.parallel.transports.base import Transport, World
from maxclique_mpi.run.supervisor import Supervisor
from maxclique_mpi.system.signals import Signals


@dataclass(eq=False, repr=False)
class Ranks:
    """The workers of one solve."""

    world: World
    options: Options
    threads: int
    signals: Signals
    messages: int = 0

    def search(self, supervisor: Supervisor | None) -> None:
        """Collective. Only rank 0 has a supervisor, and it holds the outcome afterwards."""
        wanted = supervisor.phases.problem if supervisor and supervisor.wants_search else None
        if not (problem := self.world.share(wanted)):
            return
        from maxclique_mpi.parallel.worker import Process, Worker

        encoding = None
        if problem.keep_cliques:
            encoding = self.world.share(supervisor.encoding if supervisor else None)

        def make_workers(addresses: range, transport: Transport) -> list[Worker]:
            incumbents = Incumbents(problem.slot_count)  # shared by one process's workers
            incumbents.raise_to(problem.first_values)
            incumbents.offer_all(problem.known)
            process = Process(
                problem, self.options, incumbents, transport, self.signals, supervisor, encoding
            )
            return [Worker(address, process) for address in addresses]

        self.messages += self.world.run(make_workers, self.threads)
