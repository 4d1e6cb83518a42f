"""Unit-disk graphs on a square lattice, as arrays of neutral atoms realise them."""

import numpy as np

from maxclique_mpi.generators.parameters import probability, whole_number
from maxclique_mpi.generators.random_graphs import require_size
from maxclique_mpi.generators.stream import Stream
from maxclique_mpi.graph import Graph


def unit_disk(side: int, squared_radius: int, filling: float = 0.8, seed: int = 0) -> Graph:
    """A random share of a lattice's sites, joined within a radius, in a random order.

    A squared radius of 2 joins the 8 nearest sites, and one of 9 those within distance 3.
    """
    side = whole_number("side", side, 1, 2**15)
    reach = min(side - 1, int(whole_number("squared_radius", squared_radius, 1) ** 0.5))
    count = round(probability("filling", filling) * side * side)
    require_size(side * side, 2 * count * reach * (reach + 1))
    rows, columns = np.divmod(Stream(seed).permutation(side * side)[:count], side)
    vertex_at = np.full((side + reach, side + reach), -1)  # a negative index finds the margin
    vertex_at[rows, columns] = np.arange(count)
    steps = [
        (down, right)
        for down in range(reach + 1)
        for right in range(-reach, reach + 1)
        if (down, right) > (0, 0) and down * down + right * right <= squared_radius
    ]
    heads = np.array([vertex_at[rows + down, columns + right] for down, right in steps], np.int64)
    heads = heads.reshape(len(steps), count)
    return Graph.from_index_pairs(
        count, np.nonzero(heads >= 0)[1], heads[heads >= 0], labels=range(1, count + 1)
    )
