"""A toy engine. This file and one row of the table are all that it takes."""

from maxclique_mpi.model.matrices import as_booleans
from maxclique_mpi.search.contract import EVEN, Engine
from maxclique_mpi.search.node_search import searching_by


class PlainSolver:
    """It prunes with nothing but the size bound."""

    def __init__(self, shared):
        self.adjacency = as_booleans(shared.component.matrix, shared.component.size)
        self.shared, self.stack, self.nodes = shared, [], 0

    idle = property(lambda self: not self.stack)
    fraction_left = property(lambda self: sum(node[3] for node in self.stack))

    def load(self, clique, candidates, bound):
        self.stack = [(clique, candidates, bound, 1.0)]

    def run(self, incumbent, nodes, seconds):
        last = self.nodes + min(nodes, 50)
        while self.stack and self.nodes < last:
            clique, candidates, bound, fraction = self.stack.pop()
            self.nodes += 1
            if min(bound, len(clique) + len(candidates)) <= incumbent:
                continue
            if not len(candidates):
                return len(clique), clique
            vertex, rest = int(candidates[0]), candidates[1:]
            self.stack.append((clique, rest, bound, 0.8 * fraction))
            inside = rest[self.adjacency[vertex, rest]]
            self.stack.append(([*clique, vertex], inside, bound, 0.2 * fraction))
        return None

    def split(self):
        return [self.stack.pop(0)] if len(self.stack) > 1 else []

    def open_nodes(self):
        return self.stack[::-1]

    def clear(self):
        self.stack = []


PLAIN = Engine("plain", searching_by(PlainSolver), lambda shared: EVEN)
