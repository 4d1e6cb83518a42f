"""Under the manager schedule, subproblems are made lazily, in order, for whoever asks.

Every worker with children manages them, and looks like one large worker to its own parent.

With `--hand-out single` this is Parallel Cliquer's protocol: a child asks only once it is idle,
and gets one node. A working manager then has one search, and gives away the next node in it.
"""

import math

from maxclique_core.search.subproblem_header import SLOT
from maxclique_mpi.model.subproblems import Packed, each, join
from maxclique_mpi.options import Options
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.manager.as_child import AsChild
from maxclique_mpi.parallel.manager.as_parent import AsParent
from maxclique_mpi.parallel.manager.chunks import Chunks
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.contract import UNLIMITED, Search
from maxclique_mpi.search.queue import SubproblemQueue


def _spawning(options: Options, vertex_count: int) -> tuple[int, int, int, int]:
    """Say which nodes a manager hands out, as the arguments of `Search.set_spawning`."""
    upper = UNLIMITED if options.upper_spawn_bound is None else options.upper_spawn_bound
    if options.kappa is not None:
        upper = math.floor(options.kappa * vertex_count) + 1
    limits = options.lower_spawn_bound or 0, upper, options.split_depth or 0
    lower, upper, depth = (min(limit, UNLIMITED) for limit in limits)
    # Only a batch may hold a queued subproblem as it is; a single node is always a branch of one.
    return lower, upper, depth, 0 if options.hand_out == "single" else -1


class ManagerSchedule(Schedule):
    name, moves_workers = "manager", True

    def __init__(self, pool: int, services: Services) -> None:
        super().__init__(pool, services)
        options, small = self.options, len(self.position.subtree) <= tuning.DEDICATED_ABOVE
        automatic = options.manager == "auto" and small
        self.works = self._may_work = not self.children or options.manager == "working" or automatic
        single = self._single = options.hand_out == "single" and self.engine.opens_quickly
        self._spawning = _spawning(options, self.executor.problem.vertex_count)
        self._poll = 0, 0.0  # The search runs for so many nodes and seconds between two looks.
        #: Work arrives here. A manager's queue is a second search, which spawns its nodes.
        self.queue: Search = self.search
        if self.children:
            opens = self.engine.opens_quickly
            self.queue = self.executor.new_search(pool) if opens else SubproblemQueue()
            self.queue.set_spawning(*self._spawning)
        self._chunks = Chunks(self.position, self.worker_count)
        self.as_child = AsChild(self, self.queue, self._chunks, single)
        self.as_parent = AsParent(self, self.queue, self._chunks, single)
        self.handlers |= {
            messages.WORK: self._on_work,
            messages.REQUEST: self.as_parent.on_request,
            messages.DONATE: self.as_child.on_donate,
            messages.CANCEL: lambda _, payload: self.cancel(int(payload[0])),
        }

    def _on_work(self, source: int, payload: Message) -> None:
        take = self.as_child.on_work if source == self.parent else self.as_parent.on_donation
        take(source, payload)

    def follow(self, plan: Plan) -> None:
        """Where nobody is to work on the node pool any longer, its subproblems go back up."""
        workers = plan.workers_of(self.pool)
        self.as_child.wanted = self.parent is None or bool(workers)
        self.as_parent.follow(workers)
        here = self.is_alone or self.address in workers
        self.works = (self._may_work and here) or len(self.as_parent.unwanted) == len(self.children)

    def distribute(self, packed: Packed) -> None:
        self.queue.add(packed)
        self._chunks.limit_first_batches(self.queue.weight_ahead)

    def cancel(self, first_slot: int) -> None:
        def earlier(packed: Packed) -> Packed:
            return join(piece for piece in each(packed) if piece[SLOT] < first_slot)

        self.search.add(earlier(self.abandon()))
        if self.children:
            self.queue.add(earlier(self.queue.abandon()))
        for child in (*self.as_parent.busy, *self.as_parent.hungry):
            self.send(child, messages.CANCEL, first_slot)

    def phase_finished(self) -> bool:
        """Links keep order, so a child's donations arrive before its word that it is idle."""
        return self.as_parent.all_idle and self.queue.idle and self.search.idle

    def open_subproblems(self) -> list[Packed]:
        held = self.children and not self.queue.idle
        return super().open_subproblems() + ([self.queue.open_subproblems()] if held else [])

    def balance(self, seconds: float) -> bool:
        as_child, as_parent = self.as_child, self.as_parent
        if not self.children:
            if not (as_child.fresh_work and as_child.wanted and self.has_work()):
                as_child.talk()  # A worker tries its work before it gives any back.
            return False
        if not (self.works or self.search.idle):
            self.queue.add(self.abandon())
        as_child.talk()
        self.hand_out(seconds)
        if as_parent.idle and not self.queue.idle:
            return True
        if self.options.donation == "on" and self.queue.idle:
            self.expect_the_end()
            as_parent.ask_for_donations((self.works and self.search.idle) + as_child.owes_donation)
        if not self.search.idle:
            return False
        as_child.talk()
        return not self.queue.idle and (self.works or bool(as_parent.hungry))

    def hand_out(self, seconds: float) -> None:
        """Serve the idle children, then this manager's own search, then those who ask ahead."""
        as_parent, deadline = self.as_parent, self.transport.now() + seconds
        as_parent.serve(as_parent.idle, deadline, seconds)
        if self.queue.idle and not self.search.idle and self.options.donation == "on":
            if as_parent.idle:  # They get all of it, since managing would keep this search waiting.
                self.queue.add(self.abandon())
                as_parent.serve(as_parent.idle, deadline, seconds)
            elif self.as_child.owes_donation:
                self.queue.add(self.search.split())
        if self.works and self.search.idle and not as_parent.idle and as_parent.fill_queue(0):
            self._take_own_work(seconds)
        as_parent.serve(as_parent.hungry, deadline, seconds)

    def _take_own_work(self, seconds: float) -> None:
        if not self._single:
            self.search.add(self.as_parent.produce(self._chunks.own, seconds))
            return
        self.queue.set_spawning(0, 0, 0, 0)  # Nobody is free, so it enters every node.
        self.run(self.queue, tuning.SINGLE_POLL_SECONDS)
        self.queue.set_spawning(*self._spawning)

    def work(self, seconds: float, stretch_end: float) -> None:
        self.as_child.fresh_work = False
        self._chunks.measure(self.weight_done, self.account.searched, tuning.BATCH_SLICES * seconds)
        if self.children or (self.in_endgame and self._chunks.scarce):
            seconds *= tuning.HURRIED_POLL_FRACTION
        elif self.parent is not None:
            stretch = 0.0 if self._single else stretch_end - self.transport.now()
            seconds = max(seconds / 2, tuning.POLL_FRACTION * stretch * self._chunks.fraction)
        self._poll = self.transport.budget(seconds)
        self.stretch_end = stretch_end
        found = self.executor.run(self.account, self.search, *self._poll)
        self.as_child.talk()
        if found or self.as_child.owes_donation or (self.as_parent.hungry and not self.queue.idle):
            self.stretch_end = 0.0

    def search_on(self) -> bool:
        if self.search.idle or self.transport.now() >= self.stretch_end:
            return False
        if not self.as_child.requested and self.queue.weight_ahead < self._chunks.low_water:
            self.as_child.talk()
        if self.executor.run(self.account, self.search, *self._poll):
            self.stretch_end = 0.0
        return True
