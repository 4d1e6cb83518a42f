"""The ranks and threads of a solve, and what they do together."""

from __future__ import annotations

from dataclasses import dataclass

from maxclique_mpi.options import Options
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.solving.supervisor import Supervisor
from maxclique_mpi.system.signals import Signals
from maxclique_mpi.transports.base import Transport, World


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
        from maxclique_mpi.schedules.peer import Context, Peer

        encoding = None
        if problem.keep_cliques:
            encoding = self.world.share(supervisor.encoding if supervisor else None)

        def make_peers(addresses: range, transport: Transport) -> list[Peer]:
            incumbents = Incumbents(problem.slot_count)  # shared by one process's peers
            incumbents.raise_to(problem.first_values)
            incumbents.offer_all(problem.known)
            context = Context(
                problem, self.options, incumbents, transport, self.signals, supervisor, encoding
            )
            return [Peer(address, context) for address in addresses]

        self.messages += self.world.run(make_peers, self.threads)
