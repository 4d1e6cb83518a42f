"""The ranks and threads of a solve search together."""

from dataclasses import dataclass

from maxclique_mpi import engines
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.options import Options
from maxclique_mpi.parallel.transports.base import Transport, World
from maxclique_mpi.run.supervisor import Supervisor
from maxclique_mpi.system.signals import Signals


@dataclass(eq=False, repr=False)
class Ranks:
    """Each rank has one of these."""

    world: World
    options: Options
    threads: int
    signals: Signals
    messages: int = 0

    def search(self, supervisor: Supervisor | None) -> None:
        """All ranks call this. Only rank 0 has a supervisor, which holds the outcome afterwards."""
        task = self.world.broadcast_with_arrays(supervisor.task() if supervisor else None)
        if task is None:
            return
        from maxclique_mpi.parallel.worker import Process, Worker

        def make_workers(addresses: range, transport: Transport) -> list[Worker]:
            knowledge = Knowledge(task.problem.slot_count, task.values, task.records)
            common = task, self.options, engines.ENGINES, knowledge
            process = Process(*common, transport, self.signals, supervisor)
            return [Worker(address, process) for address in addresses]

        self.messages += self.world.run(make_workers, self.threads)
