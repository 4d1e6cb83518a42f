"""Every format, declared once."""

import os
from typing import NamedTuple

from maxclique_mpi.formats.text.files import COMPRESSORS


class Format(NamedTuple):
    module: str
    suffixes: str
    #: Empty for a format that is only read.
    writer: str = "write"
    keeps_labels: bool = True
    keeps_weights: bool = False
    #: A threshold can apply.
    has_edge_weights: bool = True
    #: Vertices without edges are often left out, so a table of weights may add them.
    omits_isolated: bool = False


CATALOGUE = {
    "dimacs": Format("standard.dimacs", ".clq .col .mis .dimacs .wclq", keeps_weights=True),
    "dimacs-binary": Format(
        "standard.dimacs_binary", ".b", keeps_weights=True, has_edge_weights=False
    ),
    "edgelist": Format(
        "edge_list.reader", ".edgelist .edges .el .konect .txt", omits_isolated=True
    ),
    "csv": Format("edge_list.reader", ".csv", "write_csv", omits_isolated=True),
    "tsv": Format("edge_list.reader", ".tsv", "write_tsv", omits_isolated=True),
    "mtx": Format("standard.matrix_market", ".mtx"),
    "metis": Format("standard.metis", ".graph .metis", keeps_weights=True),
    "graph6": Format("standard.graph6", ".g6", keeps_labels=False, has_edge_weights=False),
    "sparse6": Format(
        "standard.graph6", ".s6", "write_sparse", keeps_labels=False, has_edge_weights=False
    ),
    "lad": Format("standard.lad", ".lad", keeps_labels=False, has_edge_weights=False),
    "matrix": Format("matrix.reader", ".matrix", keeps_labels=False),
    "graphml": Format("standard.graphml", ".graphml", keeps_weights=True),
    "gml": Format("standard.gml", ".gml", keeps_weights=True),
    "pajek": Format("standard.pajek", ".net .paj"),
    "sif": Format("standard.sif", ".sif", omits_isolated=True, has_edge_weights=False),
    "adjlist": Format("standard.adjacency_lists", ".adjlist", omits_isolated=True),
    "nde": Format("standard.degrees_first", ".nde", keeps_labels=False, has_edge_weights=False),
    "gexf": Format("standard.gexf", ".gexf", writer=""),
    "dot": Format("standard.dot", ".dot .gv", writer=""),
    "json": Format("standard.node_link", ".json .cyjs", writer=""),
    "numpy": Format("standard.numpy_arrays", ".npy .npz", writer=""),
}


def suffix_of(name: str) -> str:
    """A file's suffix, whatever its compression."""
    stem, suffix = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix


def format_of_name(name: str) -> str | None:
    """The written format that a file's name suggests. The others are known by their content."""
    suffix = suffix_of(name)
    found = (key for key, entry in CATALOGUE.items() if suffix in entry.suffixes.split())
    return next((key for key in found if CATALOGUE[key].writer), None)
