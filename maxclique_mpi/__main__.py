"""Entry point of `python -m maxclique_mpi`."""

import sys

from maxclique_mpi.cli import main

if __name__ == "__main__":
    sys.exit(main())
