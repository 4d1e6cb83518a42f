"""The three roles may each run for ever, so none may wait in a manager's queue."""

from maxclique_mpi.parallel.manager import ManagerSchedule


class DoublingUp(ManagerSchedule):
    """With too few workers, one alternates between two roles."""

    def hand_out(self, seconds: float) -> None:
        super().hand_out(seconds)
        if self.as_parent.idle or self.as_child.owes_donation:
            return
        if self.works:
            self.search.add(self.queue.abandon())
        else:
            busy = (child for child in self.as_parent.busy if child not in self.as_parent.unwanted)
            self.as_parent.serve(dict.fromkeys(busy), self.transport.now() + seconds, seconds)
