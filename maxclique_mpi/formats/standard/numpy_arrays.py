"""This reads numpy's .npy and .npz, and the sparse matrices that SciPy saves as .npz."""

import io
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.matrix.reader import BYTES_PER_ENTRY, read_array
from maxclique_mpi.formats.objects.arrays import from_sparse
from maxclique_mpi.formats.request import (
    COMPLETE_MATRIX,
    NO_EDGE_WEIGHTS,
    is_oddly_complete,
    with_account,
    with_matrix_account,
)
from maxclique_mpi.formats.text.libraries import optional_library, parsing
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory


def _read_sparse(source: Source) -> Graph:
    sparse = optional_library("scipy.sparse", f"{source.name}: a sparse matrix")
    with parsing(source.name):
        matrix = sparse.load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):  # SciPy's loops trust the indices
            matrix.check_format(full_check=True)
    with source.blamed(), warnings.catch_warnings(action="ignore"):
        graph = from_sparse(matrix, source.rule)
    is_valued = source.rule is None and not np.isin(matrix.tocoo().data, (0, 1)).all()
    if is_valued and is_oddly_complete(graph):
        raise source.error(COMPLETE_MATRIX.format(option="--threshold "))
    return with_matrix_account(graph, source.name, source.rule or "entry != 0")


def _read_pairs(source: Source, rows: NDArray[Any]) -> Graph:
    if source.rule:
        raise source.error(NO_EDGE_WEIGHTS)
    labels, ends = np.unique(rows.ravel(), return_inverse=True)
    graph = source.build(labels.tolist(), *ends.astype(np.int64).reshape(-1, 2).T)
    return with_account(graph, source.name, [1, 2], None, len(rows), len(rows))


def read(source: Source) -> Graph:
    if not source.binary_format:
        raise source.error("this is not a numpy array")
    with parsing(source.name):
        array = np.load(io.BytesIO(source.data), allow_pickle=False)
        if not isinstance(array, np.ndarray):
            if {"format", "shape", "data"} <= set(array.files):
                return _read_sparse(source)
            if len(array.files) > 1:
                raise source.error(f"there are {len(array.files)} arrays; save the graph's alone")
            array = np.asarray(array[array.files[0]])
    is_square = array.ndim == 2 and array.shape[0] == array.shape[1]
    if array.ndim == 2 and not is_square and array.shape[1] == 2 and array.dtype.kind in "iuU":
        return _read_pairs(source, array)
    if not is_square or not array.size or array.dtype.kind not in "biuf":
        raise source.error(
            "expected a square of real numbers, or two columns of integers or names; "
            f"found {array.dtype} of shape {array.shape}"
        )
    if len(array) == 2 and array.dtype.kind in "iu" and array.max() > 1 and not source.rule:
        raise source.error("these two rows could be a matrix or two edges; save them as a CSV")
    require_memory(BYTES_PER_ENTRY * array.size, f"{source.name}: a matrix of {len(array):,} rows")
    return read_array(source, array)
