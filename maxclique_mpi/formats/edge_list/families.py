"""PLINK and KING tell individuals apart by family and ID together."""

import numpy as np

from maxclique_core.graphs.compressed_rows import number_by_first_use
from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.headers import family_columns
from maxclique_mpi.formats.edge_list.layout import EdgeTable
from maxclique_mpi.formats.labels import family_label
from maxclique_mpi.formats.text.table import names_of, roles_of


def has_families(edges: EdgeTable) -> bool:
    return family_columns(edges.header, edges.columns) is not None


def tell_families_apart(edges: EdgeTable, ends: Ends) -> None:
    """If an ID comes in two families, name every vertex by both."""
    columns = family_columns(edges.header, edges.columns)
    assert columns is not None and ends.names is not None
    families, ids = names_of(edges.table.scan(edges.start, roles_of(columns)))[:2]
    ids = ids.reshape(-1, len(set(columns)))[:, :: -1 if columns[0] > columns[1] else 1]
    ids = np.broadcast_to(ids if ends.kept is None else ids[ends.kept], ends.pairs.shape)
    family_of = np.empty(len(ends.names), np.int64)
    family_of[ends.pairs] = ids
    is_plain = all(np.array_equal(family_of[ends.pairs[:, s]], ids[:, s]) for s in (0, 1))
    if is_plain and not edges.source.request.needs_families:
        return
    families.append("")  # the id of an empty cell is -1
    ends.pairs *= len(families)
    ends.pairs += ids % len(families)
    people, kin = np.divmod(number_by_first_use(ends.pairs.reshape(-1)), len(families))
    both = zip(kin.tolist(), people.tolist(), strict=True)
    ends.names = [family_label(families[family], ends.names[person]) for family, person in both]
    ends.is_number = np.zeros(len(ends.names), bool)
    edges.source.note("an ID comes in several families, so the vertices are named FID:IID")
