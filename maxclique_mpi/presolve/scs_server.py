"""scs_process.py starts this script, which imports nothing of the package, to start sooner."""

import os
import sys
import threading
from multiprocessing.connection import Connection
from typing import Any


def end_with_parent() -> None:
    """Standard input ends when the parent does, even if that is killed in mid-round."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def solve(data: dict[str, Any], order: int, start: dict[str, Any], **settings: Any) -> object:
    """Solve over one semidefinite cone of this order. A is given as (values, (rows, columns))."""
    data["A"] = csc_matrix(data["A"], (len(data["b"]), len(data["c"])))
    answer = scs.SCS(data, {"s": [order]}, **settings).solve(warm_start=bool(start), **start)
    return {**answer, "solved": answer["info"]["status_val"] == scs.SOLVED}


if __name__ == "__main__":
    threading.Thread(target=end_with_parent, daemon=True).start()
    parent = Connection(int(sys.argv[1]))
    try:
        import scs
        from scipy.sparse import csc_matrix

        parent.send("ready")
        while True:
            parent.send(solve(**parent.recv()))
    except Exception as error:
        parent.send(RuntimeError(f"{type(error).__name__}: {error}"))
