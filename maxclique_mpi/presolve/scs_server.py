"""scs_process.py starts this script, which imports nothing of the package, to start sooner."""

import os
import sys
import threading
from multiprocessing.connection import Connection


def end_with_parent() -> None:
    """Standard input ends when the parent does, even if that is killed in mid-round."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def serve(connection: Connection) -> None:
    import scs
    from scipy.sparse import csc_matrix

    connection.send("ready")
    while True:
        programme, cone, start, settings = connection.recv()
        programme["A"] = csc_matrix(programme["A"], (len(programme["b"]), len(programme["c"])))
        answer = scs.SCS(programme, cone, **settings).solve(warm_start=bool(start), **start)
        connection.send({**answer, "solved": answer["info"]["status_val"] == scs.SOLVED})


if __name__ == "__main__":
    threading.Thread(target=end_with_parent, daemon=True).start()
    parent = Connection(int(sys.argv[1]))
    try:
        serve(parent)
    except Exception as error:
        parent.send(RuntimeError(f"{type(error).__name__}: {error}"))
