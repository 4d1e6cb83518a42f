"""The manager schedule: subproblems are made lazily, in order, and handed to whoever asks.

Every worker with children manages them, and looks like one large worker to its own parent.

With `--hand-out single` this is Parallel Cliquer's protocol: a child asks only once it is idle,
and gets one node. A working manager then has one search, and gives away the next node in it.
"""

from __future__ import annotations

import math

from maxclique_core.search.subproblem_header import SLOT
from maxclique_mpi.model.subproblems import NOTHING, Packed, each, join
from maxclique_mpi.options import Options
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.chunks import Chunks
from maxclique_mpi.parallel.executor import MANAGE
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import PAYLOAD, Message
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.contract import UNLIMITED, Search
from maxclique_mpi.search.queue import SubproblemQueue

# With `--manager auto`, a manager of more workers than this only manages: its own core would add
# under 1%, and searching delays every reply.
DEDICATED_ABOVE = 100
# A batch should last this many slices: long enough to hide a donation's round trip.
BATCH_SLICES = 8
# Donors asked for each consumer in want, since some will have little to give.
DONORS_EACH = 2
# Within a stretch a worker looks at its messages after this part of the stretch. Each look costs
# some microseconds, and every hop of an incumbent waits for one.
POLL_SHARE = 1 / 4
# So does every hop of a donation: a manager, and all near the end, look after this part of a slice.
HURRIED_POLL_SHARE = 1 / 4
# A dry queue usually means that the end is near, and another engine's step cannot be cut short. So
# the others rest for this part of the time searched, at most once in each doubling of that time.
ENDGAME_SHARE = 1 / 3
# A manager that hands out single nodes looks for free children this often while it searches.
SINGLE_POLL_SECONDS = 5e-5


def _spawning(options: Options, vertex_count: int) -> tuple[int, int, int, int]:
    """Which nodes a manager hands out, as the arguments of `Search.set_spawning`."""
    upper = UNLIMITED if options.upper_spawn_bound is None else options.upper_spawn_bound
    if options.kappa is not None:
        upper = math.floor(options.kappa * vertex_count) + 1
    limits = options.lower_spawn_bound or 0, upper, options.split_depth or 0
    lower, upper, depth = (min(limit, UNLIMITED) for limit in limits)
    # Only a batch may hold a queued subproblem as it is; a single node is always a branch of one.
    return lower, upper, depth, 0 if options.hand_out == "single" else -1


class ManagerSchedule(Schedule):
    moves_workers = True

    def __init__(self, pool: int, services: Services) -> None:
        super().__init__(pool, services)
        self.handlers |= {
            messages.WORK: self._on_work,
            messages.REQUEST: self._on_request,
            messages.DONATE: self._on_donate,
            messages.CANCEL: lambda _, payload: self.cancel(int(payload[0])),
        }
        options = self.options
        small = len(self.position.subtree) <= DEDICATED_ABOVE
        automatic = options.manager == "auto" and small
        self._may_work = not self.children or options.manager == "working" or automatic
        self._works = self._may_work
        self._wanted = True  # someone in this subtree is to work on the node pool
        self._undivided = False  # only one is, so that opening nodes for it would be a waste
        self._single = options.hand_out == "single" and self.engine.opens_quickly
        self._chunks = Chunks(self.position, self.worker_count)
        self._poll = 0, 0.0  # its limits, in nodes and seconds

        # As a child. A request counts the WORK messages received, so the parent can tell when it
        # has crossed with another. Until the first one, the parent knows that the child is idle.
        self._work_received = 0
        self._requested = self._reported_idle = True
        self._owes_donation = self._fresh_work = False

        # As a manager. Each child is idle, hungry (soon out of work) or busy, in order of arrival.
        self._work_sent = dict.fromkeys(self.children, 0)
        self._idle_children = dict.fromkeys(self.children)
        self._unwanted_children: set[int] = set()  # they are given nothing
        self._resting_children: dict[int, None] = {}  # those of them that are idle
        self._hungry_children: dict[int, None] = {}
        self._busy_children: dict[int, None] = {}
        self._asked: set[int] = set()
        self._producer: Search = self.search
        self._spawning = _spawning(options, self.executor.problem.vertex_count)
        if self.children:
            opens = self.engine.opens_quickly
            self._producer = self.executor.new_search(pool) if opens else SubproblemQueue()
            self._producer.set_spawning(*self._spawning)

    def follow(self, plan: Plan) -> None:
        """Where nobody is to work on the node pool any longer, its subproblems go back up."""
        workers = plan.workers_of(self.pool)
        self._undivided, self._wanted = len(workers) == 1, self.parent is None or bool(workers)
        here = self.is_alone or self.address in workers
        subtrees = self.position.children
        self._unwanted_children = {tree.start for tree in subtrees if workers.isdisjoint(tree)}
        nobody_below = len(self._unwanted_children) == len(self.children)
        self._works = (self._may_work and here) or nobody_below
        idle = [*self._idle_children, *self._resting_children]
        self._idle_children, self._resting_children = {}, {}
        for child in idle:
            self._note_idle(child)
        for child in self._unwanted_children & self._hungry_children.keys():
            self._busy_children[child] = self._hungry_children.pop(child)

    def distribute(self, packed: Packed) -> None:
        self._producer.add(packed)
        self._chunks.limit_first_batches(self._producer.weight_ahead)

    def cancel(self, first_slot: int) -> None:
        def earlier(packed: Packed) -> Packed:
            return join(piece for piece in each(packed) if piece[SLOT] < first_slot)

        self.search.add(earlier(self.abandon()))
        if self.children:
            self._producer.add(earlier(self._producer.abandon()))
        for child in (*self._busy_children, *self._hungry_children):
            self.send(child, messages.CANCEL, first_slot)

    def phase_finished(self) -> bool:
        """Links keep order, so a child's donations arrive before its word that it is idle."""
        all_idle = len(self._idle_children) + len(self._resting_children) == len(self.children)
        return all_idle and self._producer.idle and self.search.idle

    def subproblems_in(self, kind: int, message: Message) -> Packed:
        return message[PAYLOAD:]

    def open_subproblems(self) -> list[Packed]:
        held = self.children and not self._producer.idle
        return super().open_subproblems() + ([self._producer.open_subproblems()] if held else [])

    def share(self, seconds: float) -> bool:
        if self.children and not (self._works or self.search.idle):
            self._producer.add(self.abandon())
        # A worker tries its work before giving any back.
        if self.children or not (self._fresh_work and self._wanted and self.has_work()):
            self._talk_to_parent()
        if not self.children:
            return False
        self._hand_out(seconds)
        if self._idle_children and not self._producer.idle:
            return True
        self._ask_for_donations()
        if not self.search.idle:
            return False
        self._talk_to_parent()
        return not self._producer.idle and (self._works or bool(self._hungry_children))

    def work(self, seconds: float, stretch_end: float) -> None:
        self._fresh_work = False
        self._chunks.measure(self.weight_done, self.account.searched, BATCH_SLICES * seconds)
        if self.children or (self.in_endgame and self._chunks.scarce):
            seconds *= HURRIED_POLL_SHARE
        elif self.parent is not None:
            stretch = 0.0 if self._single else stretch_end - self.transport.now()
            seconds = max(seconds / 2, POLL_SHARE * stretch * self._chunks.ration)
        self._poll = self.transport.budget(seconds)
        self.stretch_end = stretch_end
        found = self.executor.run(self.account, self.search, *self._poll)
        self._talk_to_parent()
        if found or self._owes_donation or (self._hungry_children and not self._producer.idle):
            self.stretch_end = 0.0

    def search_on(self) -> bool:
        if self.search.idle or self.transport.now() >= self.stretch_end:
            return False
        if not self._requested and self._producer.weight_ahead < self._chunks.low_water:
            self._talk_to_parent()
        if self.executor.run(self.account, self.search, *self._poll):
            self.stretch_end = 0.0
        return True

    # As a child.

    def _on_work(self, source: int, payload: Message) -> None:
        held = self._producer.weight_ahead
        self._producer.add(payload)
        if source != self.parent:
            self._asked.discard(source)
            return
        received = self._producer.weight_ahead - held
        self._chunks.limit_first_batches(received)
        if not self._single:  # one node is all that was asked for
            self._chunks.note_answer(received)
        if self._chunks.ration <= 1 / 2:
            self._expect_the_end()
        self._work_received += 1
        self._fresh_work = self._reported_idle
        self._requested = self._reported_idle = False

    def _on_donate(self, source: int, payload: Message) -> None:
        self._owes_donation = not self._reported_idle
        self._chunks.note_answer(0.0)
        self._expect_the_end()

    def _expect_the_end(self) -> None:
        searched = self.account.searched
        if searched * (1 + ENDGAME_SHARE) > 2 * self.endgame_until:
            self.endgame_until, self.stretch_end = searched * (1 + ENDGAME_SHARE), 0.0

    def _donation(self) -> Packed:
        if self._wanted:
            return self._producer.split() if self._owes_donation else NOTHING
        if self.children:
            self._producer.add(self.abandon())
            return self._producer.abandon()
        return self.abandon()

    def _talk_to_parent(self) -> None:
        if self.parent is None or self._reported_idle:
            return
        if len(donation := self._donation()):
            self.pass_on_results()  # whoever gets it may need the facts
            self.send(self.parent, messages.WORK, tail=donation)
            self._owes_donation = False
        idle = self.phase_finished()
        if self._requested and not idle:
            return
        if idle or (not self._single and self._producer.weight_ahead < self._chunks.low_water):
            self.pass_on_results()
            self.send(self.parent, messages.REQUEST, self._work_received, self._chunks.ask(), idle)
            self._requested, self._reported_idle, self._owes_donation = True, idle, False

    # As a manager.

    def _on_request(self, child: int, payload: Message) -> None:
        work_received, wanted, idle = payload.tolist()
        self._asked.discard(child)  # any request cancels a DONATE
        if work_received < self._work_sent[child]:
            return  # more work is on its way, and the child will ask again
        self._chunks.note_request(child, wanted)
        self._busy_children.pop(child, None)
        self._hungry_children.pop(child, None)
        if idle:
            self._note_idle(child)
        elif child in self._unwanted_children:
            self._busy_children[child] = None
        else:
            self._hungry_children[child] = None

    def _note_idle(self, child: int) -> None:
        unwanted = child in self._unwanted_children
        (self._resting_children if unwanted else self._idle_children)[child] = None
        if unwanted:
            self._chunks.note_request(child, 0)

    def _produce(self, share: float, seconds: float) -> Packed:
        self.run(self._producer, seconds, MANAGE, 1.0 if self._undivided else share)
        return self._producer.take_spawned()

    def _chunk(self, child: int, waiting: int) -> float:
        if self._single:
            return 0.0  # the first node is enough
        stock = self._producer.weight_ahead
        if self.phases:
            self._chunks.note_stock(stock + self.phases.share_unstarted)
        return self._chunks.for_child(child, stock / waiting)

    def _fill_queue(self, share: float) -> bool:
        """With overlapping phases, up to that share. Returns whether the queue has anything."""
        while self._producer.idle or self._producer.weight_ahead < share:
            if not self.start_overlapping_phase():
                break
        return not self._producer.idle

    def _serve(self, waiting: dict[int, None], deadline: float, seconds: float) -> None:
        while waiting and self.transport.now() < deadline:
            child = next(iter(waiting))
            demand = 0 if self._single else self._chunks.batches[child] * len(waiting)
            if not self._fill_queue(demand):
                return
            packed = self._produce(self._chunk(child, len(waiting)), seconds)
            if len(packed):
                self.send(child, messages.WORK, tail=packed)
                self._work_sent[child] += 1
                del waiting[child]
                self._busy_children[child] = None
            elif self.executor.problem.keep_cliques:
                return  # solved on the spot, and its cliques must leave before more are made

    def _hand_out(self, seconds: float) -> None:
        """Serve the idle children, then this manager's own search, then those who prefetch."""
        deadline = self.transport.now() + seconds
        self._serve(self._idle_children, deadline, seconds)
        if self._producer.idle and not self.search.idle and self.options.donation == "on":
            if self._idle_children:  # all of it: managing would keep this search waiting
                self._producer.add(self.abandon())
                self._serve(self._idle_children, deadline, seconds)
            elif self._owes_donation:
                self._producer.add(self.search.split())
        if self._works and self.search.idle and not self._idle_children and self._fill_queue(0):
            self._take_own_work(seconds)
        self._serve(self._hungry_children, deadline, seconds)
        if self.engine.most_workers and not (self._idle_children or self._owes_donation):
            self._double_up(deadline, seconds)

    def _double_up(self, deadline: float, seconds: float) -> None:
        """Such an engine's few subproblems are rivals that may never end, so none may wait."""
        if self._works:
            self.search.add(self._producer.abandon())
        else:
            wanted = (
                child for child in self._busy_children if child not in self._unwanted_children
            )
            self._serve(dict.fromkeys(wanted), deadline, seconds)

    def _take_own_work(self, seconds: float) -> None:
        if not self._single:
            self.search.add(self._produce(self._chunks.own, seconds))
            return
        self._producer.set_spawning(0, 0, 0, 0)  # nobody is free: enter every node
        self.run(self._producer, SINGLE_POLL_SECONDS)
        self._producer.set_spawning(*self._spawning)

    def _ask_for_donations(self) -> None:
        """Hungry children are asked only on behalf of idle ones."""
        if self.options.donation == "off" or not self._producer.idle:
            return
        self._expect_the_end()
        urgent = len(self._idle_children) + (self._works and self.search.idle) + self._owes_donation
        wanted = DONORS_EACH * (urgent + len(self._hungry_children))
        for donors, most in ((self._busy_children, wanted), (self._hungry_children, urgent)):
            for child in list(donors):
                if len(self._asked) >= most:
                    break
                if child not in self._asked:
                    self._asked.add(child)
                    donors[child] = donors.pop(child)  # to the back, so that all take turns
                    self.send(child, messages.DONATE)
