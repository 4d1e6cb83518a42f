"""Every format is declared once, here."""

import os
from typing import NamedTuple

from maxclique_mpi.formats.text.files import COMPRESSORS


class Format(NamedTuple):
    module: str
    suffixes: str
    is_written: bool = True
    keeps_labels: bool = True
    keeps_weights: bool = False
    #: A threshold can apply.
    has_edge_weights: bool = True
    #: Vertices without edges are often left out, so a table of weights may add them.
    omits_isolated: bool = False


CATALOGUE = {
    "dimacs": Format("standard.dimacs", ".clq .col .mis .dimacs .wclq", keeps_weights=True),
    "dimacs-binary": Format("standard.dimacs", ".b", keeps_weights=True, has_edge_weights=False),
    "edgelist": Format(
        "edge_list.reader", ".edgelist .edges .el .konect .txt", omits_isolated=True
    ),
    "csv": Format("edge_list.reader", ".csv", omits_isolated=True),
    "tsv": Format("edge_list.reader", ".tsv", omits_isolated=True),
    "mtx": Format("standard.matrix_market", ".mtx"),
    "metis": Format("standard.number_rows", ".graph .metis", keeps_weights=True),
    "graph6": Format("standard.graph6", ".g6", keeps_labels=False, has_edge_weights=False),
    "sparse6": Format("standard.graph6", ".s6", keeps_labels=False, has_edge_weights=False),
    "lad": Format("standard.number_rows", ".lad", keeps_labels=False, has_edge_weights=False),
    "matrix": Format("matrix.reader", ".matrix", keeps_labels=False),
    "graphml": Format("standard.through_networkx", ".graphml", keeps_weights=True),
    "gml": Format("standard.through_networkx", ".gml", keeps_weights=True),
    "pajek": Format("standard.pajek", ".net .paj"),
    "sif": Format("standard.sif", ".sif", omits_isolated=True, has_edge_weights=False),
    "adjlist": Format("standard.name_lists", ".adjlist", omits_isolated=True),
    "nde": Format("standard.number_rows", ".nde", keeps_labels=False, has_edge_weights=False),
    "gexf": Format("standard.gexf", ".gexf", is_written=False),
    "dot": Format("standard.dot", ".dot .gv", is_written=False),
    "json": Format("standard.node_link", ".json .cyjs", is_written=False),
    "numpy": Format("standard.numpy_arrays", ".npy .npz", is_written=False),
}


def suffix_of(name: str) -> str:
    """Return a file's suffix, whatever its compression."""
    stem, suffix = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix


def format_of_name(name: str) -> str | None:
    """Return the written format that a name suggests. The others are known by their content."""
    suffix = suffix_of(name)
    found = (key for key, entry in CATALOGUE.items() if suffix in entry.suffixes.split())
    return next((key for key in found if CATALOGUE[key].is_written), None)
