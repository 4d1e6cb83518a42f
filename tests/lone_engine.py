"""Give one engine all the work that it can take, whatever the portfolio would choose.

As a script, it runs the command that way: lone_engine.py NAME ARGUMENT...
"""

import sys

from maxclique_mpi.cli import main
from maxclique_mpi.search import engines
from maxclique_mpi.search.engines.interface import Effort

LEADERS = {engine.name: engine for engine in engines.NODE_ENGINES}
BESIDE = {engine.name: engine for engine in engines.SIDE_ENGINES}
NAMES = [*LEADERS, *BESIDE]


def isolate(name, change=setattr):
    leaders, beside = [], []
    if name in LEADERS:
        leaders.append(LEADERS[name]._replace(leads=bool))
    else:
        engine = BESIDE[name]

        def steps(part, turn):
            return (finding._replace(effort=None) for finding in engine.steps(part, turn))

        beside.append(engine._replace(steps=steps, suits=bool, after=0, effort=Effort(0.0, 1.0)))
    change(engines, "NODE_ENGINES", leaders)
    change(engines, "SIDE_ENGINES", beside)


def weights_for(name, size):
    return [1 + 37 * vertex % 50 for vertex in range(size)] if "weighted" in name else None


def heuristic_for(name):
    """Off, so that nothing hides a wrong bound, unless the engine is a heuristic itself."""
    return "off" if name in LEADERS or BESIDE[name].exact else "on"


if __name__ == "__main__":
    isolate(sys.argv.pop(1))
    sys.exit(main())
